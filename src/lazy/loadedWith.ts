import { Core } from '../store/core.js'
import { recordIn, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { smallGlob } from '../util/smallGlob.js'
import { missingRecords, type LazyRules } from './missing.js'
import { readsLinks, toIndexRecord } from './partial.js'

/** These paths, plus all files that a lazy store must load along with them. */
export function loadedWith(state: State, rules: LazyRules, paths: Iterable<string> = []): Set<string> {
  const loaded = new Set(paths)
  if (!rules.keep && !rules.relations && Object.keys(rules.collections ?? {}).length === 0) return loaded
  const trial = new Core({ ...state.shape, relations: undefined, collections: undefined, glob: smallGlob })
  trial.deliver({ about: { indexedFields: rules.indexedFields } })
  const findMissing = missingRecords(rules)
  const withLinks = readsLinks(rules)
  const asLoaded = (file: FileRecord): FileRecord =>
    loaded.has(file.path.relative) ? file : toIndexRecord(file, withLinks)
  for (let files = [...state.files.values()].filter(({ kind }) => kind === 'file'); files.length > 0;) {
    trial.deliver({ changes: new Map(files.map((file) => [file.path.relative, asLoaded(file)])) })
    files = findMissing(trial.state).map((path) => (loaded.add(path), recordIn(state, path)!))
  }
  return loaded
}
