import { weakMapMemoize } from 'reselect'
import { naturalOrder } from '../store/naturalOrder.js'
import type { Shape } from '../store/shape.js'
import type { About, State } from '../store/state.js'
import type { FileError, Problem } from '../store/types.js'
import { isEqual, seal } from '../store/values.js'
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
      // While files are still coming, a collection may only seem empty.
      ...(isScanning ? [] : [...derived.collections.values()].flatMap((built) => built.warnings)),
    ].sort((a, b) => naturalOrder(a.path, b.path))
    const last = lastWarnings.get(shape)
    if (isEqual(warnings, last)) return last!
    seal(warnings)
    lastWarnings.set(shape, warnings)
    return warnings
  },
)

/** Everything that was guessed, in natural path order. Each message names what settles it. */
export const selectWarnings = (state: State): readonly Problem[] =>
  listWarnings(state.shape, selectDerived(state), state.about, state.status === 'scanning')
