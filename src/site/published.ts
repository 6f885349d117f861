import fs from 'node:fs'
import path from 'node:path'
import type { SiteOptions } from '../config/defineConfig.js'
import type { SiteFolder } from '../folder/types.js'
import { possibleImagesIn } from '../formats/page/target.js'
import { targetsOf } from '../links/url.js'
import { createIndex } from '../selectors/createIndex.js'
import { sourceBytes } from '../sources/bytes.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { FileRecord, RecordChange } from '../store/types.js'
import { glob } from '../util/glob.js'
import { toFull, toNfc, toRelative } from '../util/paths.js'
import { toMatcher, type Matcher } from '../util/pattern.js'

/** Whether it is a regular file, and no symlink leads out of the root on the way to it. */
function isInside(root: string, relative: string): boolean {
  try {
    const real = fs.realpathSync(toFull(root, relative))
    return real.startsWith(fs.realpathSync(toFull(root, '/')) + path.sep) && fs.statSync(real).isFile()
  } catch {
    return false
  }
}

/** The files that a site publishes: what pages refer to and what the pattern adds, but no page, and nothing left out. */
export class Published {
  readonly paths = new Set<string>()
  #matches: Matcher | undefined

  constructor(
    private assets: SiteOptions['assets'],
    private folder: SiteFolder,
  ) {
    this.#matches = assets && assets !== true ? toMatcher(assets, glob) : undefined
  }

  /** Returns the paths that have been added or taken away. */
  update(state: State, changes: readonly RecordChange[]): string[] {
    const touched = new Set<string>()
    for (const { path, before, after } of this.assets ? changes : []) {
      touched.add(path)
      for (const target of [...wantedBy(before), ...wantedBy(after)]) touched.add(pathIn(state, target))
    }
    return [...touched].filter((relative) =>
      this.#belongs(state, relative)
        ? !this.paths.has(relative) && this.paths.add(relative)
        : this.paths.delete(relative),
    )
  }

  #belongs(state: State, relative: string): boolean {
    const { root } = state.shape
    const record = recordIn(state, relative)
    if (
      record
        ? record.kind !== 'file' || record.type === 'page' || record.error
        : !this.folder.isUnclaimed(relative)
    )
      return false
    const referrers = byWantedFile(state, toNfc(relative))
    // `/data.json` may be one of the app's own routes, and the file private.
    const isRequestedBy = (page: FileRecord): boolean =>
      record?.type !== 'datafile' || linksRelatively(page, relative)
    const isFromSource = record?.stats && sourceBytes.has(record.stats)
    return (
      Boolean((record && this.#matches?.(relative)) || referrers.some(isRequestedBy)) &&
      (isFromSource || isInside(root, relative))
    )
  }
}

function wantedBy(page: FileRecord | undefined): string[] {
  if (page?.type !== 'page') return []
  // A schema may have added an image.
  const images = possibleImagesIn(page.data).map((image) => toRelative(`${page.path.dir}/${image}`))
  return [...targetsOf(page).filter((target) => target !== null), ...images]
}

/** Pages by the files that they refer to, in one Unicode form. */
const byWantedFile = createIndex((page) => wantedBy(page).map(toNfc))

const linksRelatively = (page: FileRecord, target: string): boolean =>
  targetsOf(page).some((one, i) => one === target && !page.links[i].url.startsWith('/'))
