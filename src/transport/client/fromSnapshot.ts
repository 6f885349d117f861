import { checkOptions } from '../../store/checkOptions.js'
import { openStore } from '../../store/openStore.js'
import { derivedRules, type DerivedOptions } from '../../store/shape.js'
import type { Store } from '../../store/state.js'
import { readSnapshot } from '../wire.js'
import { Mirror, mirrorShape } from './mirror.js'

/** A ready store from the result of `toSnapshot`, as text or parsed. */
export function fromSnapshot(input: string | object, options: DerivedOptions = {}): Store {
  checkOptions(options, derivedRules)
  const snapshot = readSnapshot(input)
  const { hasRenders } = snapshot
  const renders = new Map(snapshot.records.map(({ path, rendered }) => [path, rendered]))

  async function render(path: string): Promise<string> {
    const rendered = renders.get(path)
    if (rendered && 'output' in rendered) return rendered.output
    if (rendered) throw new Error(rendered.error)
    if (!renders.has(path)) throw new Error(`Cannot render ${path}: There is no such file in the store.`)
    const cause = hasRenders ? 'No plugin renders it.' : 'The snapshot was not made with { render: true }.'
    throw new Error(`Cannot render ${path}: ${cause}`)
  }

  return openStore(mirrorShape(options), (sink) => {
    new Mirror(sink).apply({ ...snapshot, status: 'ready' })
    return {
      refresh: async () => {},
      close: async () => {},
      canRender: (file) => Boolean(renders.get(file.path.relative)),
      render,
    }
  })
}
