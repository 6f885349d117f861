import { weakMapMemoize } from 'reselect'
import type { Shape } from '../store/shape.js'
import type { About, State } from '../store/state.js'
import type { FileError, Problem } from '../store/types.js'
import { isEqual, seal } from '../util/values.js'
import type { Collections } from './collections.js'
import { selectDerived } from './derive.js'
import type { List } from './patchSorted.js'
import { byProblemPath } from './problems.js'

const lastWarnings = new WeakMap<Shape, readonly Problem[]>()

const listWarnings = /* @__PURE__ */ weakMapMemoize(
  (
    shape: Shape,
    withWarnings: List,
    collections: Collections,
    about: About | undefined,
    isScanning: boolean,
  ) => {
    const warnings: Problem[] = [
      ...(about?.warnings ?? []),
      ...(about?.git?.warnings ?? []),
      ...withWarnings.flatMap(({ path, warnings }) =>
        (warnings as FileError[]).map((one) => ({ path: path.relative, ...one })),
      ),
      // During the scan, a collection may be empty only because its files have not been read yet.
      ...(isScanning ? [] : [...collections.values()].flatMap((built) => built.warnings)),
    ].sort(byProblemPath)
    const last = lastWarnings.get(shape)
    if (isEqual(warnings, last)) return last!
    seal(warnings)
    lastWarnings.set(shape, warnings)
    return warnings
  },
)

/** Every warning, such as an inferred encoding or a broken link, in natural path order. */
export function selectWarnings(state: State): readonly Problem[] {
  const { withWarnings, collections } = selectDerived(state)
  return listWarnings(state.shape, withWarnings, collections, state.about, state.status === 'scanning')
}
