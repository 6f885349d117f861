import { Core } from '../store/core.js'
import { readsLinks, toPartial } from './partial.js'
import type { DerivedOptions } from '../store/shape.js'
import { smallGlob } from '../store/smallGlob.js'
import { recordIn, type State } from '../store/state.js'
import { lackingFor } from './missing.js'

/** These paths, and those of all files that must be whole with them in a `lazy` copy of a state. */
export function wholeWith(state: State, derived: DerivedOptions, paths: Iterable<string>): Set<string> {
  const whole = new Set(paths)
  if (!derived.relations && Object.keys(derived.collections ?? {}).length === 0) return whole
  const trial = new Core({ ...state.shape, relations: undefined, collections: undefined, glob: smallGlob })
  const lacking = lackingFor(derived)
  const withLinks = readsLinks(derived)
  for (let news = [...state.files.values()].filter(({ kind }) => kind === 'file'); news.length > 0;) {
    trial.deliver({
      changes: new Map(
        news.map((file) => [
          file.path.relative,
          whole.has(file.path.relative) ? file : toPartial(file, withLinks),
        ]),
      ),
    })
    news = lacking(trial.state).map((path) => (whole.add(path), recordIn(state, path)!))
  }
  return whole
}
