import type { Problem } from '../../store/types.js'
import { quietly } from '../../util/eventually.js'
import { childOf, describePath, nameOf, toFull } from '../../util/paths.js'
import { toMatcher, type Glob, type Matcher } from '../../util/pattern.js'
import type { Untyped } from '../../util/untyped.js'
import type { Disk } from '../disk/fileSystem.js'
import type { Settings } from '../settings.js'
import type { DiskIndex } from './diskIndex.js'
import type { PendingChanges } from './pendingChanges.js'
import type { Scope } from './scope.js'

interface Expectation {
  readonly matches: Matcher
  readonly warning: Problem
  /** The file that matched last time, which spares a search for as long as it is there. */
  witness?: string
}

const ANY_FILE: Matcher = () => true
const MAX_FOLDERS = 100

/** Warns of a root without files, and of each schema that checks none. */
export class Unmatched {
  #expectations: Expectation[]
  #unread: Problem | undefined

  constructor(
    private disk: Disk,
    private scope: Scope,
    { schemas, unique }: Pick<Settings, 'schemas' | 'unique'>,
    glob: Glob,
    private diskIndex: DiskIndex,
    private pending: PendingChanges,
    private sources:
      { optionOf(path: string): unknown; findFile(matches: Matcher): string | undefined } | undefined,
  ) {
    const expect = (matches: Matcher, message: string): Expectation => ({
      matches,
      warning: { path: '/', code: 'UNMATCHED', message },
    })
    this.#expectations = [
      expect(
        ANY_FILE,
        `The root "${nameOf(disk.root)}" has no file to read. Check the root, "include" and "ignored"; if it is a git submodule, update it.`,
      ),
      ...Object.keys(unique ?? {}).map((text) =>
        expect(
          toMatcher(text, glob),
          `The option "unique" matches no file with "${text}". A glob starts inside the root.`,
        ),
      ),
      ...Object.keys(schemas ?? {}).map((text) =>
        expect(
          toMatcher(text, glob),
          `The schema for "${text}" matches no file, and checks nothing. A glob starts inside the root.`,
        ),
      ),
    ]
  }

  warnings(): Problem[] {
    const isThere = (path: string): boolean =>
      this.diskIndex.get(path)?.kind === 'file' ||
      this.pending.isHolding(path) ||
      Boolean(this.sources?.optionOf(path))
    for (const one of this.#expectations)
      if (!one.witness || !isThere(one.witness))
        one.witness = this.diskIndex.findFile(one.matches) ?? this.sources?.findFile(one.matches)
    return this.#expectations
      .filter(({ witness }) => !witness)
      .map((one) => (one.matches === ANY_FILE && this.#unreadWarning()) || one.warning)
  }

  /** Names the extensions in a root that has files, but none that a plugin takes. */
  #unreadWarning(): Problem | undefined {
    const { disk, scope } = this
    const [folders, extensions] = [['/'], new Set<string>()]
    for (const folder of folders) {
      for (const entry of (quietly(() =>
        disk.fs.readdirSync(toFull(disk.root, folder), { withFileTypes: true }),
      ) ?? []) as Iterable<Untyped>) {
        const path = describePath(disk.root, childOf(folder, entry.name))
        if (scope.ignores(path.relative, path.base)) continue
        if (entry.isDirectory()) folders.push(...(folders.length < MAX_FOLDERS ? [path.relative] : []))
        else if (scope.pluginFor(path)) return undefined
        else if (path.ext) extensions.add(path.ext.toLowerCase())
      }
    }
    if (extensions.size === 0) return undefined
    const message = `The root "${nameOf(disk.root)}" has no file to read: no plugin reads ${[...extensions].sort().slice(0, 8).join(', ')}. Save them as JSON, YAML, TOML or CSV, or add a plugin.`
    if (message !== this.#unread?.message) this.#unread = { path: '/', code: 'UNMATCHED', message }
    return this.#unread
  }
}
