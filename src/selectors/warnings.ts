import { weakMapMemoize } from 'reselect'
import { naturalOrder } from '../util/naturalOrder.js'
import type { Shape } from '../store/shape.js'
import type { About, State } from '../store/state.js'
import type { FileError, Problem } from '../store/types.js'
import { isEqual, seal } from '../util/values.js'
import { selectDerived, type Derived } from './derive.js'

const lastWarnings = new WeakMap<Shape, readonly Problem[]>()

const listWarnings = /* @__PURE__ */ weakMapMemoize(
  (shape: Shape, derived: Derived, about: About | undefined, isScanning: boolean) => {
    const warnings: Problem[] = [
      ...(about?.warnings ?? []),
      ...(about?.git?.warnings ?? []),
      ...derived.withWarnings.flatMap(({ path, warnings }) =>
        (warnings as FileError[]).map((one) => ({ path: path.relative, ...one })),
      ),
      // During the scan, a collection may be empty only because its files have not been read yet.
      ...(isScanning ? [] : [...derived.collections.values()].flatMap((built) => built.warnings)),
    ].sort((a, b) => naturalOrder(a.path, b.path))
    const last = lastWarnings.get(shape)
    if (isEqual(warnings, last)) return last!
    seal(warnings)
    lastWarnings.set(shape, warnings)
    return warnings
  },
)

/** Every warning, such as an inferred encoding or a broken link, in natural path order. */
export const selectWarnings = (state: State): readonly Problem[] =>
  listWarnings(state.shape, selectDerived(state), state.about, state.status === 'scanning')
