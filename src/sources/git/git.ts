import fs from 'node:fs'
import path from 'node:path'
import type { About } from '../../store/state.js'
import type { Entry, GitInfo, Problem } from '../../store/types.js'
import { attempt, quietly } from '../../util/eventually.js'
import { naturalOrder } from '../../util/naturalOrder.js'
import { childOf, isAtOrBelow, toFull, type FilePath } from '../../util/paths.js'
import { isEqual } from '../../util/values.js'
import { recordToEntry, type ExtraSource } from '../extraSource.js'
import { GitCommand } from './command.js'
import { placesToWatch, readGitFolder, type GitFolder } from './folder.js'
import type { GitHistory } from './history.js'
import type { GitDependencies } from './types.js'

const QUIET_MS = 30
const UNTRACKED: GitInfo = Object.freeze({ status: 'untracked' })
/** The entries of git's folders that change with every command, and change no status. */
const NOISE = /\.lock$|^(?:objects|logs|FETCH_HEAD|COMMIT_EDITMSG)$/

/** git's own messages contain the machine's paths, and warnings are sent to browsers. */
function causeOf(thrown: unknown): string {
  const { code, stderr = '' } = thrown as { code?: unknown; stderr?: string }
  if (code === 'ENOENT') return 'the git command is not installed'
  if (stderr.includes('not a git repository')) return 'the folder is in no git repository'
  return stderr.includes('dubious ownership')
    ? "the repository belongs to another user: see git's safe.directory"
    : 'git failed. Try "git status" in the folder'
}

/** Keeps each file's `git` field up to date. It runs git only after something has changed. */
export class Git implements ExtraSource {
  #closing = new AbortController()
  /** By real path: the root, and the folders outside it that symlinks lead to. Empty where git has failed. */
  #folders = new Map<string, GitFolder | undefined>()
  #histories = new Map<string, GitHistory>()
  #readAt = Infinity
  #watchers = new Map<string, fs.FSWatcher>()
  #timer: NodeJS.Timeout | undefined
  #queue = Promise.resolve()

  constructor(private deps: GitDependencies) {}

  amend(changes: Map<string, Entry | undefined>): void {
    const { sink, isOnDisk } = this.deps
    for (const [relative, entry] of this.#folders.size > 0 ? changes : []) {
      const isRecent = sink.state.status === 'ready' || !entry || (entry.stats?.mtimeMs ?? 0) >= this.#readAt
      if (isRecent) this.#readSoon()
      if (entry?.kind !== 'file' || !isOnDisk(relative)) continue
      changes.set(relative, {
        ...entry,
        git: sink.recordAt(relative)?.git ?? this.#infoOf(entry.path, isRecent ? 'untracked' : 'unchanged'),
      })
    }
  }

  catchUp(): Promise<void> {
    clearTimeout(this.#timer)
    return (this.#queue = this.#queue.then(() => this.#read()))
  }

  onIgnored(name: string): void {
    if (name === '.gitignore' || name === '.git') this.#readSoon()
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#closing.abort()
    this.#watch([])
  }

  #readSoon(): void {
    clearTimeout(this.#timer)
    if (!this.#closing.signal.aborted) this.#timer = setTimeout(() => void this.catchUp(), QUIET_MS)
  }

  #infoOf({ dir, base }: FilePath, otherwise: GitInfo['status']): GitInfo | undefined {
    const real = childOf(this.deps.realPathOf(dir) ?? '', base)
    for (const [top, folder] of this.#folders)
      if (folder && isAtOrBelow(real, top))
        return folder.infoOf(real.slice(childOf(top, '').length - 1), otherwise)
    return this.#folders.size > 0 ? UNTRACKED : undefined
  }

  /** The root's real path, and then the outermost of those that lie outside it. */
  #realFolders(): string[] {
    const { sink, realPathOf, realFolders } = this.deps
    const tops = [realPathOf('/') ?? toFull(sink.state.shape.root, '/')]
    for (const real of realFolders().sort()) if (!tops.some((top) => isAtOrBelow(real, top))) tops.push(real)
    return tops
  }

  async #read(): Promise<void> {
    const { sink, isOnDisk, belongs } = this.deps
    const warn = (message: string | undefined): Problem[] =>
      message ? [{ path: '/', code: 'GIT', message }] : []
    const places: string[] = []
    const read = async (real: string): Promise<GitFolder> => {
      const command = new GitCommand(real, this.#closing.signal)
      const repository = await command.locate()
      places.push(...placesToWatch(repository))
      this.#watch([...this.#watchers.keys(), ...places])
      return readGitFolder(command, repository, this.#histories)
    }
    let git: About['git']
    try {
      const [root, ...linked] = this.#realFolders()
      this.#readAt = Date.now()
      const own = await read(root!)
      const folders = new Map<string, GitFolder | undefined>([[root!, own]])
      for (const real of linked) folders.set(real, await quietly(() => read(real)))
      this.#folders = folders
      this.#watch(places)
      git = {
        branch: own.branch,
        removed: own.removed.filter(belongs).sort(naturalOrder),
        warnings: warn(own.warning),
      }
    } catch (thrown) {
      this.#folders = new Map()
      git = { removed: [], warnings: warn(`Files have no "git" field, as ${causeOf(thrown)}.`) }
    }

    const changes = new Map<string, Entry>()
    for (const record of sink.state.files.values()) {
      const { relative } = record.path
      const info =
        record.kind === 'file' && isOnDisk(relative) ? this.#infoOf(record.path, 'unchanged') : record.git
      if (!isEqual(info, record.git)) changes.set(relative, { ...recordToEntry(record), git: info })
    }
    const { about } = sink.state
    sink.deliver({ changes, ...(!isEqual(git, about?.git) && { about: { ...about, git } }) })
  }

  #watch(places: readonly string[]): void {
    const wanted = this.deps.isLive && !this.#closing.signal.aborted ? places : []
    for (const [place, watcher] of this.#watchers)
      if (!wanted.includes(place) && this.#watchers.delete(place)) watcher.close()
    for (const place of wanted) {
      const isFile = place.endsWith('.gitignore')
      const onEvent = (_event: string, name: string | null): unknown =>
        (isFile ? name === '.gitignore' : !NOISE.test(name ?? '')) && this.#readSoon()
      if (this.#watchers.has(place) || !fs.existsSync(isFile ? path.dirname(place) : place)) continue
      attempt(
        () =>
          void this.#watchers.set(
            place,
            fs
              .watch(isFile ? path.dirname(place) : place, { persistent: false }, onEvent)
              .on('error', () => this.#watchers.delete(place)),
          ),
        this.deps.sink.report,
      )
    }
  }
}
