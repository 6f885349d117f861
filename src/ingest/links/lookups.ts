import type { Hosting } from '../../links/resolve.js'
import { FILTERED_OUT } from '../../api/feed.js'
import { quietly } from '../../util/eventually.js'
import { respell, toFull, toNfc, toRelative } from '../../util/paths.js'
import type { Entry } from '../../store/types.js'
import type { DiskIndex } from '../compare/diskIndex.js'
import type { Scope } from '../compare/scope.js'
import type { Disk, DiskStats } from '../disk/fileSystem.js'
import type { CheckLookups } from './check.js'
import { type PageIndex, pageKey, pageLookups } from '../../links/pageIndex.js'

export interface LookupDependencies {
  readonly disk: Disk
  readonly scope: Scope
  readonly diskIndex: DiskIndex
  readonly hosting: Hosting | undefined
}

export const fileKey = (path: string): string => `file ${toNfc(path)}`
export const anchorsKey = (path: string): string => `anchors ${path}`

/** Implements the resolver's lookups. `reads` collects the key of each lookup, and each path that had no record. */
export function lookupsOf(
  deps: LookupDependencies,
  index: PageIndex,
  find: (path: string) => Entry | undefined,
  reads?: Set<string>,
): CheckLookups {
  const { disk, scope, diskIndex, hosting } = deps
  const base = hosting?.base ?? '/'
  const statOf = (path: string): DiskStats | undefined =>
    quietly(() => disk.fs.statSync(toFull(disk.root, path))) as DiskStats | undefined
  /** An MDX page also has the anchors of the pages that it imports. */
  const anchorsOf = (path: string, seen: Set<string>): string[] | undefined => {
    const page = seen.has(path) ? undefined : find(path)
    seen.add(path)
    reads?.add(anchorsKey(path))
    const imported = ((page?.imports ?? []) as string[]).filter((one) => one.startsWith('.'))
    return (
      page?.anchors &&
      imported.reduce(
        (all, one) => all.concat(anchorsOf(toRelative(`${page.path.dir}/${one}`), seen) ?? []),
        page.anchors,
      )
    )
  }
  return {
    entryAt: (written) => {
      reads?.add(fileKey(written))
      const path = respell(written, (one) => find(one) ?? statOf(one))
      if (find(path)?.kind === 'file') return { path, kind: 'file' }
      reads?.add(toNfc(path))
      const stats = statOf(path)
      return stats && { path, kind: stats.isFile() ? 'file' : 'directory' }
    },
    ...pageLookups(index, base, (key) => reads?.add(key)),
    isPublic: (path) => Boolean(hosting?.isPublic(path)),
    hasSection: (url) => (reads?.add(pageKey.section(url, base)), index.has(pageKey.section(url, base))),
    anchorsOf: (path) => anchorsOf(path, new Set()),
    exclusionOf: (path) => {
      if (find(path)?.kind === 'file') return undefined
      if (diskIndex.isFilteredOut(path)) return (reads?.add(toNfc(path)), FILTERED_OUT)
      return scope.ignoresPath(path) && statOf(path) ? 'is ignored' : undefined
    },
  }
}
