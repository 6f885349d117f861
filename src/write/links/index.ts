import { isSameStamp, msUntilTrusted, type Stamp } from '../../ingest/disk/fileSystem.js'
import { wikiKey } from '../../links/resolve.js'
import { quietly } from '../../util/eventually.js'
import { childOf, describePath, isAtOrBelow, nameOf, OWN_PREFIX, parentOf, toFull } from '../../util/paths.js'
import type { Entry, Problem } from '../../store/types.js'
import { isEqual, toError } from '../../util/values.js'
import { Contents } from '../contents.js'
import type { WriteContext } from '../context.js'
import { placeFor, placeToMoveTo } from '../places.js'
import type { StagedTree } from '../transaction/stagedTree.js'
import { versionOf } from '../version.js'
import { mayHaveLinks, planUpdate, type Update } from './inFile.js'
import type { Warn } from './mentions.js'
import { Move } from './move.js'
import { kindOnDisk } from './siteMap.js'

interface Dependencies {
  readonly real: WriteContext
  /** The folder after the transaction's earlier calls. */
  readonly staged: WriteContext
  readonly tree: StagedTree
  canSee(path: string, context: WriteContext): boolean
}

/** A real file, as the plan has seen it. */
interface Seen {
  /** After the transaction's earlier calls. */
  readonly path: string
  readonly version: string | undefined
  /** Undefined if the file was too new for its times to show another change. */
  readonly stamp: Stamp | undefined
}

export const toWarning = (path: string, thrown: unknown): Problem => ({
  path,
  code: 'LINK',
  message: `Its links were not updated. ${toError(thrown).message}`,
})

/**
 * Includes drafts, which have no records. A file behind a symlink is found under its real path, or is outside the
 * root.
 */
function* filesBelow(context: WriteContext, folder: string): Generator<string> {
  const { fs, root } = context.disk
  const entries = quietly(() => fs.readdirSync(toFull(root, folder), { withFileTypes: true }))
  for (const entry of (entries as Awaited<typeof entries>) ?? []) {
    const path = childOf(folder, entry.name)
    if (entry.name.startsWith(OWN_PREFIX) || context.isIgnored(path)) continue
    if (entry.isDirectory()) yield* filesBelow(context, path)
    else if (entry.isFile()) yield path
  }
}

/** A draft has no record, but may have a URL that depends on its data. */
async function entryOf(
  context: WriteContext,
  relative: string,
  read: () => Uint8Array,
): Promise<Entry | undefined> {
  const record = context.recordAt(relative)
  if (record || !context.urlAt || context.pluginAt(relative)?.filetype !== 'page') return record
  const path = describePath(context.disk.root, relative)
  const value = await quietly(() => new Contents(context, relative).valueOf(read()))
  return { kind: 'file', type: 'page', path, ...value }
}

/** Works out, before a move, which files must change so that each link leads where it does now. */
export class LinkPlan {
  readonly updates: Update[] = []
  readonly warnings: Problem[] = []
  #move: Move
  /** By the path on the real disk. */
  #seen = new Map<string, Seen>()
  #kinds = new Map<string, Entry['kind']>()

  constructor(
    private deps: Dependencies,
    call: { readonly path: string; readonly to: string },
  ) {
    const { staged } = deps
    const from = placeFor(staged, call.path, 'entry').relative
    const to = placeToMoveTo(staged, call.to).relative
    // It still describes the folder before the move when the move has been made.
    const onDisk = kindOnDisk(staged)
    const hadTarget = Boolean(onDisk(to!))
    this.#move = new Move(
      staged,
      from!,
      to!,
      (path) => this.#kinds.get(path) ?? (isAtOrBelow(path, to!) && !hadTarget ? undefined : onDisk(path)),
    )
  }

  /** The transaction comes to depend only on the files that the move concerns. */
  async make(): Promise<void> {
    const [{ staged, tree, canSee }, move] = [this.deps, this.#move]
    if (move.from === move.to) return
    const fullOf = (path: string): string => toFull(staged.disk.root, path)
    const files = [...filesBelow(staged, '/')].filter((path) => canSee(path, staged))
    for (const path of files) {
      this.#kinds.set(path, 'file')
      for (let up = parentOf(path); !this.#kinds.has(up); up = parentOf(up)) this.#kinds.set(up, 'directory')
      const entry = await entryOf(staged, path, () => tree.peek(fullOf(path)))
      move.before.add(path, entry)
      if (path !== move.to) move.after.add(move.targetOf(path), entry)
    }
    for (const path of files.filter((one) => one !== move.to)) {
      const { origin, stats } = tree.find(fullOf(path))!
      const stamp = msUntilTrusted(stats) < 0 ? stats : undefined
      let version: string | undefined
      try {
        if (!mayHaveLinks(staged, path)) continue
        const bytes = tree.peek(fullOf(path))
        version = versionOf(bytes)
        const update = await planUpdate(staged, { path, bytes }, move, this.#warnerFor(path, this.warnings))
        if (update) this.updates.push(update)
        if (update) tree.dependOn(fullOf(path), bytes)
      } catch (thrown) {
        this.warnings.push(toWarning(move.targetOf(path), thrown))
      } finally {
        if (origin) this.#seen.set(tree.relativeOf(origin), { path, version, stamp })
      }
    }
  }

  /** A file that has been made or changed since the plan was, in a way that would change the plan. */
  async findNewConcern(): Promise<string | undefined> {
    const [{ real, tree }, move] = [this.deps, this.#move]
    const names = [move.from, move.to].map((path) => wikiKey(nameOf(path)))
    // The transaction itself checks the files that it depends on.
    const isChecked = (path: string): boolean => tree.versions.has(childOf(tree.top, path.slice(1)))
    for (const { path, bytes, isNew } of this.#changedFiles(isChecked)) {
      // It may have a new URL, or take over the wiki links to a moved file.
      if (move.targetOf(path) !== path || (isNew && names.includes(wikiKey(nameOf(path))))) return path
      if (await quietly(() => planUpdate(real, { path, bytes }, move, () => {}))) return path
    }
    return undefined
  }

  /** After the commit, which changed `paths`: warns of the old links that other programs have written meanwhile. */
  async missedLinks(paths: readonly string[]): Promise<Problem[]> {
    const own = new Set(paths)
    const isOwn = (path: string): boolean => path !== '/' && (own.has(path) || isOwn(parentOf(path)))
    const warnings: Problem[] = []
    for (const file of this.#changedFiles(isOwn)) {
      const warn = this.#warnerFor(file.path, warnings)
      if (await quietly(() => planUpdate(this.deps.real, file, this.#move, warn)))
        warnings.push(toWarning(file.path, `It was saved during the move, and names ${this.#move.from}.`))
    }
    return warnings.filter((one) => !this.warnings.some((known) => isEqual(known, one)))
  }

  /** The real files that can have links, and are not as the plan has seen them. */
  *#changedFiles(
    skips: (path: string) => boolean,
  ): Generator<{ path: string; bytes: Uint8Array; isNew: boolean }> {
    const { real, canSee } = this.deps
    const { fs, root } = real.disk
    for (const path of this.#move.from === this.#move.to ? [] : filesBelow(real, '/')) {
      if (skips(path) || !mayHaveLinks(real, path) || !canSee(path, real)) continue
      const [seen, full] = [this.#seen.get(path), toFull(root, path)]
      const bytes = quietly(() =>
        seen?.stamp && isSameStamp(seen.stamp, fs.lstatSync(full)) ? undefined : fs.readFileSync(full),
      ) as Uint8Array | undefined
      if (bytes && versionOf(bytes) !== seen?.version) yield { path: seen?.path ?? path, bytes, isNew: !seen }
    }
  }

  #warnerFor(path: string, warnings: Problem[]): Warn {
    return (link, cause, line) =>
      warnings.push({
        path: this.#move.targetOf(path),
        code: 'LINK',
        message: `The link "${link}" was not updated: ${cause}.`,
        ...(line && { line }),
      })
  }
}
