import { codeOf } from '../../formats/fault.js'
import type { ExtraSource } from '../../sources/extraSource.js'
import { GitField, type GitReader, type GitReading } from '../../sources/git/gitField.js'
import type { GitDependencies } from '../../sources/git/types.js'
import type { GitInfo } from '../../store/types.js'
import { quietly } from '../../util/eventually.js'
import { childOf, isAtOrBelow, toNfc } from '../../util/paths.js'
import { toError } from '../../util/values.js'
import { readAll } from '../asyncDisk.js'
import type { CachedEntry } from '../cachedFs.js'
import type { FolderCache } from '../folderCache.js'
import type { IndexEntry } from './parseIndex.js'
import { Repository, type TreeEntry } from './repository.js'

type Status = GitInfo['status']

const SUBMODULE = 0o160000
const isRegular = ({ mode }: { mode: number }): boolean => mode >> 12 === 0o10

/** Works out what `git status` would say, from the repository's own files. It never writes to them. */
class StatusReader implements GitReader {
  #tree: { head: string | undefined; files: Map<string, TreeEntry> } = { head: undefined, files: new Map() }
  /** The ids of a file's bytes, as they are and with `\n` line ends. */
  #ids = new WeakMap<CachedEntry, { version: number; ids: string[] }>()

  constructor(
    private cache: FolderCache,
    private deps: GitDependencies,
  ) {}

  read = (): Promise<GitReading | string> =>
    this.#read().catch((thrown: unknown) =>
      codeOf(thrown) ? `the repository cannot be read (${codeOf(thrown)})` : toError(thrown).message,
    )

  async #read(): Promise<GitReading> {
    const repository = new Repository(this.cache.disk)
    await repository.check()
    const [head, branch, index] = await Promise.all([
      repository.head(),
      repository.branch(),
      repository.index(),
    ])
    if (head !== this.#tree.head)
      this.#tree = { head, files: head ? await repository.filesIn(head) : new Map() }
    const submodules = [...index.entries].flatMap(([path, { mode }]) => (mode === SUBMODULE ? path : []))
    const [infos, unknown, found] = [
      new Map<string, GitInfo | undefined>(),
      [] as string[],
      new Set<string>(),
    ]
    for (const [path, entry] of this.#filesIn('/')) {
      found.add(toNfc(path))
      if (!this.deps.isOnDisk(path)) continue
      const isInSubmodule = submodules.some((folder) => isAtOrBelow(path, folder))
      const status = isInSubmodule ? undefined : await this.#statusOf(path, entry, repository, index)
      infos.set(path, status && Object.freeze({ status }))
      if (!status) unknown.push(path)
    }
    const known = [
      ...new Map<string, TreeEntry & Partial<IndexEntry>>([...this.#tree.files, ...index.entries]),
    ]
    const missing = known.filter(
      ([path, entry]) =>
        isRegular(entry) &&
        !entry.isSkipped &&
        !entry.isConflicted &&
        !found.has(path) &&
        this.deps.belongs(path),
    )
    // A name that the browser forbids is not listed, though its file may be there.
    const areGone = await Promise.all(
      missing.map(([path]) =>
        this.cache.disk.kindAt(path).then(
          (kind) => kind !== 'file',
          () => false,
        ),
      ),
    )
    return {
      branch,
      removed: missing.flatMap(([path], i) => (areGone[i] ? path : [])),
      infoOf: ({ relative }) => infos.get(relative),
      warning:
        unknown.length > 0
          ? `${unknown.length} of the files, such as ${unknown[0]}, have no git status. They are in a submodule, or git may convert them, with settings that a browser cannot read.`
          : undefined,
    }
  }

  #filesIn(folder: string): [string, CachedEntry][] {
    return [...(this.cache.entryAt(folder)?.children ?? [])].flatMap(
      ([name, entry]): [string, CachedEntry][] =>
        entry.children ? this.#filesIn(childOf(folder, name)) : [[childOf(folder, name), entry]],
    )
  }

  /** Undefined where it cannot be known. */
  async #statusOf(
    path: string,
    entry: CachedEntry,
    repository: Repository,
    index: Awaited<ReturnType<Repository['index']>>,
  ): Promise<Status | undefined> {
    const [staged, committed] = [index.entries.get(toNfc(path)), this.#tree.files.get(toNfc(path))]
    if (!staged) return (await repository.isIgnored(path)) ? 'ignored' : 'untracked'
    if (staged.isConflicted) return 'conflicted'
    if (!committed || staged.isIntended) return 'added'
    if (committed.id !== staged.id || committed.mode !== staged.mode) return 'modified'
    const { size, lastModified } = entry.file ?? {}
    // As in git, the times prove nothing for a file that was written in the same moment as the index.
    if (
      staged.isSkipped ||
      (size === staged.size && lastModified === staged.mtimeMs && lastModified < index.writtenMs)
    )
      return 'unchanged'
    const [id, withoutReturns] = await this.#idsOf(path, entry, repository)
    if (id === staged.id) return 'unchanged'
    if (withoutReturns === staged.id) return (await repository.convertsLineEnds()) ? 'unchanged' : undefined
    return !id || (await repository.isFiltered(path)) ? undefined : 'modified'
  }

  async #idsOf(path: string, entry: CachedEntry, repository: Repository): Promise<string[]> {
    const { version } = entry
    if (this.#ids.get(entry)?.version !== version) {
      const bytes = entry.bytes ?? (await quietly(() => readAll(this.cache.disk, path)))?.bytes
      if (!bytes) return []
      const plain = bytes.includes(13) ? [bytes.filter((byte, i) => byte !== 13 || bytes[i + 1] !== 10)] : []
      this.#ids.set(entry, { version, ids: await Promise.all([bytes, ...plain].map(repository.idOf)) })
    }
    return this.#ids.get(entry)!.ids
  }
}

export const browserGit = (cache: FolderCache, deps: GitDependencies): ExtraSource =>
  new GitField(deps, () => new StatusReader(cache, deps))
