import type { JournalDisk } from './journal/disk.js'
import { Locks, workFoldersOf } from './journal/locks.js'
import { Recovery } from './journal/recovery.js'
import type { WriteContext } from './context.js'

/** Where a write may put files of its own. */
export interface WorkFolders {
  /** For its journal: the root or, if that is read-only, another folder that it has locked. */
  readonly home: string | undefined
  /** By the path that it changes. */
  readonly byPath: ReadonlyMap<string, string>
}

/** A change to the disk that is ready to be made. */
export interface Write {
  /** The real paths that it changes, from the root. */
  readonly paths: readonly string[]
  /** The paths that the store must look at afterwards. */
  readonly shown: readonly string[]
  run(folders: WorkFolders): Promise<void>
}

/** Lets one write at a time, of all processes, change a folder, and never on top of half a transaction. */
export class WriteAccess {
  #locks: Locks
  #recovery: Recovery

  constructor(
    private context: Pick<WriteContext, 'showAfter'>,
    readonly disk: JournalDisk,
  ) {
    this.#locks = new Locks(disk)
    this.#recovery = new Recovery(disk, this.#locks)
  }

  /** Resolves when the store shows the result. `prepare` is called when the store's earlier writes are done. */
  async write(prepare: () => Write | Promise<Write>): Promise<void> {
    let outcome!: Promise<void>
    await this.context.showAfter(async () => {
      const write = await prepare()
      const recovered: string[] = []
      await (outcome = this.#runLocked(write, recovered)).catch(() => {})
      return [...write.shown, ...recovered]
    })
    return outcome
  }

  /** Resolves when no transaction is half done: one that is running has ended, or a dead one has been recovered. */
  async settle(): Promise<void> {
    if (await this.#recovery.isPendingIn('/'))
      await this.write(() => ({ paths: [], shown: [], async run() {} }))
  }

  #runLocked(write: Write, recovered: string[]): Promise<void> {
    const recover = async (folder: string): Promise<unknown> =>
      (await this.#recovery.run(folder)).hasChanged && recovered.push('/')
    return this.#locks.hold(['/'], async ([root]) => {
      await recover('/')
      const byPath = await workFoldersOf(this.disk, write.paths)
      await this.#locks.hold(byPath.values(), async (folders) => {
        // A store with another root may have left a journal there.
        for (const folder of folders) if (folder !== '/') await recover(folder)
        await write.run({ home: root ?? folders[0], byPath })
      })
    })
  }
}
