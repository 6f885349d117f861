import type { Changes } from '../../store/folders.js'
import { isAboveRoot, parentOf, respell, toNfc } from '../../store/paths.js'
import type { Entry, PageLink, Problem } from '../../store/types.js'
import { isEqual } from '../../store/values.js'
import { exists, type Disk } from '../disk/fileSystem.js'
import { Ledger } from './ledger.js'
import { Scope } from './scope.js'

interface LinkNeeds {
  readonly disk: Disk
  readonly scope: Scope
  readonly ledger: Ledger
  recordAt(relative: string): Entry | undefined
}

type Find = LinkNeeds['recordAt']

/** Warns of relative links that lead nowhere. A change rechecks the page itself, and the pages that refer to it. */
export class Links {
  /** By target, in one Unicode form. */
  #referrers = new Map<string, Set<string>>()
  /** The targets that have no record, of which only the disk can tell. */
  #probed = new Set<string>()
  #stale = new Set<string>()
  #byPage = new Map<string, Problem[]>()

  constructor(private needs: LinkNeeds) {}

  /** Something may have changed at or below these paths. */
  hint(paths: ReadonlySet<string>): void {
    const hinted = new Set(this.#probed.size > 0 ? [...paths].map(toNfc) : [])
    for (const target of this.#probed) {
      let path = target
      while (path !== '/' && !hinted.has(path)) path = parentOf(path)
      if (hinted.has(path)) this.#touch(target)
    }
  }

  /** Takes note of changes that are about to be committed. */
  note(changes: Changes): void {
    for (const [page, entry] of changes) {
      if (this.#referrers.size === 0 && !entry?.links) continue
      const before = this.needs.recordAt(page)
      if (!before || !entry || before.anchors !== entry.anchors) this.#touch(toNfc(page))
      if (before?.links === entry?.links) continue
      this.#stale.add(page)
      for (const target of targetsOf(before)) {
        const referrers = this.#referrers.get(target)
        referrers?.delete(page)
        if (!referrers?.size && this.#referrers.delete(target)) this.#probed.delete(target)
      }
      for (const target of targetsOf(entry))
        this.#referrers.set(target, (this.#referrers.get(target) ?? new Set<string>()).add(page))
    }
  }

  /** The warnings as they will be after these changes. */
  warnings(changes: Changes): Problem[] {
    const find: Find = (path) => (changes.has(path) ? changes.get(path) : this.needs.recordAt(path))
    for (const page of this.#stale) {
      const warnings = ((find(page)?.links ?? []) as PageLink[]).flatMap((link) => {
        const cause = link.path && this.#faultOf(link.path, link.anchor, find)
        return cause
          ? { path: page, code: 'LINK', message: `The ${link.type} "${link.url}" ${cause}.`, line: link.line }
          : []
      })
      if (warnings.length === 0) this.#byPage.delete(page)
      else if (!isEqual(warnings, this.#byPage.get(page))) this.#byPage.set(page, warnings)
    }
    this.#stale.clear()
    return [...this.#byPage.values()].flat()
  }

  #touch(target: string): void {
    for (const page of this.#referrers.get(target) ?? []) this.#stale.add(page)
  }

  #faultOf(written: string, anchor: string | undefined, find: Find): string | undefined {
    const { disk, scope, ledger } = this.needs
    if (isAboveRoot(written)) return 'leads out of the root'
    const path = respell(written, (one) => find(one) ?? exists(disk, one))
    const target = find(path)
    if (target?.kind === 'file') {
      const isMissing =
        anchor && anchor !== 'top' && !anchor.startsWith(':~:') && target.anchors?.includes(anchor) === false
      return isMissing ? `leads to no anchor: ${path} has no #${anchor}` : undefined
    }
    this.#probed.add(toNfc(path))
    if (scope.ignoresPath(path)) return `leads to ${path}, which is ignored`
    if (ledger.isFilteredOut(path)) return `leads to ${path}, which the filter leaves out`
    return exists(disk, path) ? undefined : `leads to no file: there is no ${path}`
  }
}

const targetsOf = (entry: Entry | undefined): string[] =>
  ((entry?.links ?? []) as PageLink[]).flatMap(({ path }) => (path ? toNfc(path) : []))
