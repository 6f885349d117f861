import fs from 'node:fs'
import path from 'node:path'
import type { GitInfo } from '../../store/types.js'
import { attempt, quietly } from '../../util/eventually.js'
import { childOf, isAtOrBelow, toFull, type FilePath } from '../../util/paths.js'
import type { ExtraSource } from '../extraSource.js'
import { GitCommand } from './command.js'
import { placesToWatch, readGitFolder, type GitFolder } from './folder.js'
import { GitField, type GitReader, type GitReading } from './gitField.js'
import type { GitHistory } from './history.js'
import type { GitDependencies } from './types.js'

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

/** Reads a folder's status and dates through the `git` command, and watches the repository. */
class CommandReader implements GitReader {
  #closing = new AbortController()
  #histories = new Map<string, GitHistory>()
  #watchers = new Map<string, fs.FSWatcher>()

  constructor(
    private deps: GitDependencies,
    private onChange: () => void,
  ) {}

  close(): void {
    this.#closing.abort()
    this.#watch([])
  }

  /** `folders` are by real path: the root, and those outside it that symlinks lead to. */
  #infoOf(
    folders: Map<string, GitFolder | undefined>,
    { dir, base }: FilePath,
    otherwise: GitInfo['status'],
  ): GitInfo {
    const real = childOf(this.deps.realPathOf(dir) ?? '', base)
    for (const [top, folder] of folders)
      if (folder && isAtOrBelow(real, top))
        return folder.infoOf(real.slice(childOf(top, '').length - 1), otherwise)
    return UNTRACKED
  }

  /** The root's real path, and then the outermost of those that lie outside it. */
  #realFolders(): string[] {
    const { sink, realPathOf, realFolders } = this.deps
    const tops = [realPathOf('/') ?? toFull(sink.state.shape.root, '/')]
    for (const real of realFolders().sort()) if (!tops.some((top) => isAtOrBelow(real, top))) tops.push(real)
    return tops
  }

  async read(): Promise<GitReading | string> {
    const places: string[] = []
    const read = async (real: string): Promise<GitFolder> => {
      const command = new GitCommand(real, this.#closing.signal)
      const repository = await command.locate()
      places.push(...placesToWatch(repository))
      this.#watch([...this.#watchers.keys(), ...places])
      return readGitFolder(command, repository, this.#histories)
    }
    try {
      const [root, ...linked] = this.#realFolders()
      const own = await read(root!)
      const folders = new Map<string, GitFolder | undefined>([[root!, own]])
      for (const real of linked) folders.set(real, await quietly(() => read(real)))
      this.#watch(places)
      return { ...own, infoOf: (file, otherwise) => this.#infoOf(folders, file, otherwise) }
    } catch (thrown) {
      return causeOf(thrown)
    }
  }

  #watch(places: readonly string[]): void {
    const wanted = this.deps.isLive && !this.#closing.signal.aborted ? places : []
    for (const [place, watcher] of this.#watchers)
      if (!wanted.includes(place) && this.#watchers.delete(place)) watcher.close()
    for (const place of wanted) {
      const isFile = place.endsWith('.gitignore')
      const onEvent = (_event: string, name: string | null): unknown =>
        (isFile ? name === '.gitignore' : !NOISE.test(name ?? '')) && this.onChange()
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

export const nodeGit = (deps: GitDependencies): ExtraSource =>
  new GitField(deps, (onChange) => new CommandReader(deps, onChange))
