import { checkOptions } from '../store/checkOptions.js'
import { derivedRules, type DerivedOptions } from '../store/shape.js'
import type { Store } from '../store/types.js'
import { Mirror } from './mirror.js'
import { readSnapshot } from './wire.js'

/** A ready store from the result of `toSnapshot`, as text or parsed. */
export function fromSnapshot(input: string | object, options: DerivedOptions = {}): Store {
  checkOptions(options, derivedRules)
  const snapshot = readSnapshot(input)
  const { hasRenders } = snapshot
  const renders = new Map(snapshot.records.map(({ path, rendered }) => [path, rendered]))
  const mirror = new Mirror(options)
  mirror.apply({ ...snapshot, status: 'ready' })
  mirror.core.canRender = (file) => Boolean(renders.get(file.path.relative))

  return mirror.core.open({
    refresh: async () => {},
    close: async () => {},
    async render(path) {
      const rendered = renders.get(path)
      if (rendered && 'output' in rendered) return rendered.output
      if (rendered) throw new Error(rendered.error)
      if (!renders.has(path)) throw new Error(`Cannot render ${path}: There is no such file in the store.`)
      const cause = hasRenders ? 'No plugin renders it.' : 'The snapshot was not made with { render: true }.'
      throw new Error(`Cannot render ${path}: ${cause}`)
    },
  })
}
