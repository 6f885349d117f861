import { quietly } from '../../store/eventually.js'
import { childOf, nameOf, OWN_PREFIX } from '../../store/paths.js'
import { versionOf } from '../contents.js'
import { ownerName, type Fs } from '../fs/lock.js'
import { changed } from '../errors.js'
import type { SafeDisk } from '../fs/safeDisk.js'
import type { Step } from './stagedDisk.js'

type Undo = () => unknown

/** Carries out steps on the real disk, and can roll them back. */
export class StepRunner {
  #undos: [file: string, Undo][] = []
  /** Holds a hard link to each file that is replaced or removed. Putting that back needs no room on the disk. */
  #backups: string
  #backedUp = 0

  constructor(
    private fs: Fs,
    private disk: SafeDisk,
    top: string,
  ) {
    quietly(() => disk.sweep(top))
    this.#backups = childOf(top, `${OWN_PREFIX}${ownerName()}.tmp`)
    quietly(() => fs.mkdirSync(this.#backups, { mode: 0o700 }))
  }

  async run(step: Step): Promise<void> {
    const { fs, disk } = this
    const { file } = step
    const done = (undo: Undo): void => void this.#undos.push([file, undo])
    let restore: Undo | undefined
    const check = (): void => {
      const isItself =
        step.type === 'move' && !step.version && disk.stat(file)?.ino === disk.stat(step.from)?.ino
      if (isItself) return
      if (this.#versionAt(file) !== step.version) throw changed()
      if (step.version) restore ??= this.#backUp(file)
    }

    if (step.type === 'makeFolder') {
      if (disk.stat(file)) return
      fs.mkdirSync(file)
      done(() => disk.removeFolder(file))
    } else if (step.type === 'removeFolder') {
      if (fs.readdirSync(file).length === 0) done(this.#setAside(file))
    } else if (step.type === 'move') {
      await disk.move(step.from, file, check)
      if (restore) done(restore)
      done(() => fs.renameSync(file, step.from))
    } else {
      await (step.type === 'replace'
        ? disk.replace(file, step.bytes, check, step.mode)
        : disk.remove(file, check))
      const left = step.type === 'replace' ? versionOf(step.bytes) : undefined
      done(() => {
        // A later change by another program is not rolled back.
        if (this.#versionAt(file) !== left) throw changed()
        return restore ? restore() : fs.unlinkSync(file)
      })
    }
  }

  /** Returns the files that could not be put back. */
  async undo(): Promise<string[]> {
    const failed: string[] = []
    for (const [file, undo] of this.#undos.toReversed()) {
      try {
        await undo()
      } catch {
        failed.push(file)
      }
    }
    return failed
  }

  /** Keeps the old files from being cleared away, and gives the name of their folder. */
  keepBackups(): string {
    const kept = this.#backups.replace(/tmp$/, 'backup')
    quietly(() => this.fs.renameSync(this.#backups, kept))
    return nameOf(kept)
  }

  close(): void {
    quietly(() => this.fs.rmSync(this.#backups, { recursive: true }))
  }

  #versionAt(file: string): string | undefined {
    const bytes = this.disk.readEntry(file)
    return bytes && versionOf(bytes)
  }

  #nextBackup = (): string => childOf(this.#backups, String(this.#backedUp++))

  /** Removes an empty folder. */
  #setAside(folder: string): Undo {
    const { fs } = this
    const [backup, { mode }] = [this.#nextBackup(), fs.lstatSync(folder)]
    if (quietly(() => (fs.renameSync(folder, backup), true))) {
      // Another program may have put a file into it just before.
      if (fs.readdirSync(backup).length === 0) return () => fs.renameSync(backup, folder)
      fs.renameSync(backup, folder)
    }
    this.disk.removeFolder(folder)
    return () => this.disk.stat(folder) ?? fs.mkdirSync(folder, { mode: mode & 0o7777 })
  }

  #backUp(file: string): Undo {
    const { fs } = this
    const stats = fs.lstatSync(file)
    if (stats.isSymbolicLink()) {
      const target = fs.readlinkSync(file)
      return () => fs.symlinkSync(target, file)
    }
    try {
      const backup = this.#nextBackup()
      fs.linkSync(file, backup)
      return () => fs.renameSync(backup, file)
    } catch {
      // Not every file system has hard links, and none has them to another one.
      const bytes = fs.readFileSync(file)
      return () => this.disk.replace(file, bytes, () => {}, stats.mode & 0o7777)
    }
  }
}
