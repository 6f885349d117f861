import { openStore } from '../../api/openStore.js'
import type { Store } from '../../api/store.js'
import { withRelations } from '../../selectors/relations.js'
import { checkDerived, derivedRules, type DerivedOptions } from '../../store/shape.js'
import { checkOptions } from '../../util/checkOptions.js'
import { readSnapshot } from '../wire.js'
import { Mirror, mirrorShape } from './mirror.js'
import { Renders, staticFeed } from './renders.js'

/** A ready store from the result of `toSnapshot`, as text or parsed. */
export function fromSnapshot(input: string | object, options: DerivedOptions = {}): Store {
  checkOptions(options, derivedRules)
  checkDerived(options)
  const snapshot = readSnapshot(input)
  return openStore(mirrorShape(withRelations(options)), (sink) => {
    new Mirror(sink).apply({ ...snapshot, status: 'ready' })
    return staticFeed(new Renders(snapshot))
  })
}
