import fs from 'node:fs'
import path from 'node:path'
import { attempt } from '../../store/eventually.js'
import { naturalOrder } from '../../store/naturalOrder.js'
import { parentOf, toFull, toNfc } from '../../store/paths.js'
import type { About } from '../../store/state.js'
import type { Entry, GitInfo, Problem } from '../../store/types.js'
import { isEqual } from '../../store/values.js'
import { toEntryAgain, type Companion } from '../companion.js'
import type { GitNeeds } from '../host.js'
import { GitCommand, type Repository } from './gitCommand.js'

const QUIET_MS = 30
/** The entries of git's folders that change with every command, and change no status. */
const NOISE = /\.lock$|^(?:objects|logs|FETCH_HEAD|COMMIT_EDITMSG)$/

/** git's own words hold the machine's paths, and a warning goes to browsers. */
function causeOf(thrown: unknown): string {
  const { code, complaint = '' } = thrown as { code?: unknown; complaint?: string }
  if (code === 'ENOENT') return 'the git command is not installed'
  if (complaint.includes('not a git repository')) return 'the folder is in no git repository'
  return complaint.includes('dubious ownership')
    ? "the repository is another user's: see git's safe.directory"
    : 'git failed. Try "git status" in the folder'
}

/** Keeps each file's `git` equal to what git says. It asks only after something has changed. */
export class Git implements Companion {
  #closing = new AbortController()
  #command: GitCommand
  #statuses: Map<string, GitInfo['status']> | undefined
  #dates = new Map<string, Omit<GitInfo, 'status'>>()
  #head: string | undefined
  #askedAt = Infinity
  #watchers = new Map<string, fs.FSWatcher>()
  #timer: NodeJS.Timeout | undefined
  #queue = Promise.resolve()

  constructor(private needs: GitNeeds) {
    this.#command = new GitCommand(toFull(needs.sink.state.shape.root, '/'), this.#closing.signal)
  }

  amend(changes: Map<string, Entry | undefined>): void {
    const { sink, isOnDisk } = this.needs
    for (const [relative, entry] of this.#statuses ? changes : []) {
      const isNews = sink.state.status === 'ready' || !entry || (entry.stats?.mtimeMs ?? 0) >= this.#askedAt
      if (isNews) this.#askSoon()
      if (entry?.kind !== 'file' || !isOnDisk(relative)) continue
      const isUnheardOf = isNews && !this.#dates.has(toNfc(relative))
      changes.set(relative, {
        ...entry,
        git: sink.recordAt(relative)?.git ?? this.#infoOf(relative, isUnheardOf ? 'untracked' : 'unchanged'),
      })
    }
  }

  catchUp(): Promise<void> {
    clearTimeout(this.#timer)
    return (this.#queue = this.#queue.then(() => this.#ask()))
  }

  onIgnored(name: string): void {
    if (name === '.gitignore' || name === '.git') this.#askSoon()
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#closing.abort()
    this.#watch([])
  }

  #askSoon(): void {
    clearTimeout(this.#timer)
    if (!this.#closing.signal.aborted) this.#timer = setTimeout(() => void this.catchUp(), QUIET_MS)
  }

  #infoOf(written: string, otherwise: GitInfo['status']): GitInfo | undefined {
    if (!this.#statuses) return undefined
    const relative = toNfc(written)
    let listed = relative
    while (listed !== '/' && !this.#statuses.has(listed)) listed = parentOf(listed)
    return Object.freeze({ status: this.#statuses.get(listed) ?? otherwise, ...this.#dates.get(relative) })
  }

  async #ask(): Promise<void> {
    const { sink, isOnDisk, belongs } = this.needs
    const warn = (message: string): Problem[] => [{ path: '/', code: 'GIT', message }]
    let git: About['git']
    try {
      const repository = await this.#command.locate()
      this.#watch(this.#foldersOf(repository))
      this.#askedAt = Date.now()
      const { head, branch, statuses, removed } = await this.#command.status(repository)
      const { isShallow } = repository
      if (isShallow || head === '(initial)') [this.#dates, this.#head] = [new Map(), undefined]
      else if (head !== this.#head) [this.#dates, this.#head] = [await this.#command.dates(repository), head]
      this.#statuses = statuses
      const warnings = isShallow
        ? warn('This is a shallow clone, so files have no git dates. Run: git fetch --unshallow')
        : []
      git = { branch, removed: removed.filter(belongs).sort(naturalOrder), warnings }
    } catch (thrown) {
      this.#statuses = undefined
      git = { removed: [], warnings: warn(`Files have no "git" field, as ${causeOf(thrown)}.`) }
    }

    const changes = new Map<string, Entry>()
    for (const record of sink.state.files.values()) {
      const { relative } = record.path
      const info =
        record.kind === 'file' && isOnDisk(relative) ? this.#infoOf(relative, 'unchanged') : record.git
      if (!isEqual(info, record.git)) changes.set(relative, { ...toEntryAgain(record, sink), git: info })
    }
    const { about } = sink.state
    sink.deliver({ changes, ...(!isEqual(git, about?.git) && { about: { ...about, git } }) })
  }

  /** Where the index, the head and its branch are, and the `.gitignore` files above the root. */
  #foldersOf({ gitDir, commonDir, top, prefix }: Repository): string[] {
    const ref = /^ref: (.*)/.exec(fs.readFileSync(path.join(gitDir, 'HEAD'), 'utf8'))?.[1] ?? 'HEAD'
    const above = prefix
      .split('/')
      .slice(0, -1)
      .map((_name, i, names) => path.join(top, ...names.slice(0, i)))
    return [
      gitDir,
      commonDir,
      ...['info', 'reftable', path.dirname(ref)].map((name) => path.join(commonDir, name)),
      ...above.map((folder) => path.join(folder, '.gitignore')),
    ]
  }

  #watch(places: readonly string[]): void {
    const wanted = this.needs.isLive && !this.#closing.signal.aborted ? places : []
    for (const [place, watcher] of this.#watchers)
      if (!wanted.includes(place) && this.#watchers.delete(place)) watcher.close()
    for (const place of wanted) {
      const isFile = place.endsWith('.gitignore')
      const onEvent = (_event: string, name: string | null): unknown =>
        (isFile ? name === '.gitignore' : !NOISE.test(name ?? '')) && this.#askSoon()
      if (this.#watchers.has(place) || !fs.existsSync(isFile ? path.dirname(place) : place)) continue
      attempt(
        () =>
          void this.#watchers.set(
            place,
            fs
              .watch(isFile ? path.dirname(place) : place, { persistent: false }, onEvent)
              .on('error', () => this.#watchers.delete(place)),
          ),
        this.needs.sink.report,
      )
    }
  }
}
