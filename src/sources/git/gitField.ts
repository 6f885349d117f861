import type { About } from '../../store/state.js'
import type { Entry, GitInfo, GitState } from '../../store/types.js'
import { naturalOrder } from '../../util/naturalOrder.js'
import type { FilePath } from '../../util/paths.js'
import { isEqual } from '../../util/values.js'
import { recordToEntry, type ExtraSource } from '../extraSource.js'
import type { GitDependencies } from './types.js'

const QUIET_MS = 30

/** What git knew at one moment. */
export interface GitReading extends GitState {
  readonly warning?: string | undefined
  /** `otherwise` is the status of a file that git has not listed. */
  infoOf(path: FilePath, otherwise: GitInfo['status']): GitInfo | undefined
}

export interface GitReader {
  /** Never rejects. Where git cannot be read, it gives the cause, to end the sentence "Files have no git field, as …". */
  read(): Promise<GitReading | string>
  close?(): void
}

/** Keeps each file's `git` field up to date. It reads git only after something has changed. */
export class GitField implements ExtraSource {
  #reading: GitReading | undefined
  #readAt = Infinity
  #timer: ReturnType<typeof setTimeout> | undefined
  #queue = Promise.resolve()
  #reader: GitReader
  #isClosed = false

  constructor(
    private deps: GitDependencies,
    createReader: (onChange: () => void) => GitReader,
  ) {
    this.#reader = createReader(() => this.#readSoon())
  }

  amend(changes: Map<string, Entry | undefined>): void {
    const { sink, isOnDisk } = this.deps
    for (const [relative, entry] of this.#reading ? changes : []) {
      const isRecent = sink.state.status === 'ready' || !entry || (entry.stats?.mtimeMs ?? 0) >= this.#readAt
      if (isRecent) this.#readSoon()
      if (entry?.kind !== 'file' || !isOnDisk(relative)) continue
      changes.set(relative, {
        ...entry,
        git:
          sink.recordAt(relative)?.git ??
          this.#reading!.infoOf(entry.path, isRecent ? 'untracked' : 'unchanged'),
      })
    }
  }

  catchUp(): Promise<void> {
    clearTimeout(this.#timer)
    return (this.#queue = this.#queue.then(() => this.#read()))
  }

  onIgnored(name: string): void {
    if (['.gitignore', '.gitattributes', '.git'].includes(name)) this.#readSoon()
  }

  close(): void {
    this.#isClosed = true
    clearTimeout(this.#timer)
    this.#reader.close?.()
  }

  #readSoon(): void {
    clearTimeout(this.#timer)
    if (!this.#isClosed) this.#timer = setTimeout(() => void this.catchUp(), QUIET_MS)
  }

  async #read(): Promise<void> {
    const { sink, isOnDisk, belongs } = this.deps
    this.#readAt = Date.now()
    const found = await this.#reader.read()
    const reading = (this.#reading = typeof found === 'string' ? undefined : found)
    const message = reading ? reading.warning : `Files have no "git" field, as ${found as string}.`
    const git: About['git'] = {
      ...(reading && { branch: reading.branch }),
      removed: reading?.removed.filter(belongs).sort(naturalOrder) ?? [],
      warnings: message ? [{ path: '/', code: 'GIT', message }] : [],
    }
    const changes = new Map<string, Entry>()
    for (const record of sink.state.files.values()) {
      const { relative } = record.path
      const info =
        record.kind === 'file' && isOnDisk(relative) ? reading?.infoOf(record.path, 'unchanged') : record.git
      if (!isEqual(info, record.git)) changes.set(relative, { ...recordToEntry(record), git: info })
    }
    const { about } = sink.state
    sink.deliver({ changes, ...(!isEqual(git, about?.git) && { about: { ...about, git } }) })
  }
}
