import { codeOf, Fault, unwritable } from '../../formats/fault.js'
import { BUSY_PAUSES_MS, mayBeBusy, isGone } from '../../ingest/disk/fileSystem.js'
import { pause, quietly } from '../../store/eventually.js'
import { childOf, nameOf, OWN_PREFIX, parentOf } from '../../store/paths.js'
import { isAbandoned, locked, ownerName, type Fs, type Stats } from './lock.js'

const LEFT_OVER_MS = 3_600_000

/** Changes files atomically. Paths are real and absolute. */
export class SafeDisk {
  /** The folders whose entries have changed since `flush`. */
  #changed = new Set<string>()
  #swept = new Set<string>()

  constructor(protected fs: Fs) {}

  /** Undefined where nothing is there. */
  stat(file: string): Stats | undefined {
    try {
      return this.fs.lstatSync(file)
    } catch (thrown) {
      if (isGone(codeOf(thrown))) return undefined
      throw thrown
    }
  }

  /** Undefined where nothing is there. A pipe or a device is never opened. */
  read(file: string): Uint8Array | undefined {
    if (!this.stat(file)) return undefined
    if (!this.fs.statSync(file).isFile()) throw new Fault('EISDIR', 'it is a folder, or not a regular file.')
    return this.fs.readFileSync(file)
  }

  /** Like `read`, but a symlink gives the path that it holds. */
  readEntry(file: string): Uint8Array | undefined {
    return this.stat(file)?.isSymbolicLink()
      ? new TextEncoder().encode(this.fs.readlinkSync(file))
      : this.read(file)
  }

  /** Throws for a file that cannot be replaced. Returns its stats, if it exists. */
  checkReplaceable(file: string): Stats | undefined {
    const old = this.stat(file) && this.fs.statSync(file)
    if (old && old.nlink > 1)
      throw unwritable('it has another hard link, which a replacement would leave behind.')
    if (old && (old.mode & 0o222) === 0) throw new Fault('EACCES', 'it is read-only.')
    if (old) this.fs.accessSync(file, 2)
    return old
  }

  /** `check` runs under the lock, just before the replacement, and may throw. `mode` is for a new file. */
  async replace(file: string, bytes: Uint8Array, check: () => void, mode?: number): Promise<void> {
    const { fs } = this
    const old = this.checkReplaceable(file)
    const kept = old ? old.mode & 0o7777 : mode
    await this.#inFolderOf(file, async (folder) => {
      const temporary = childOf(folder, `${OWN_PREFIX}${ownerName()}.tmp`)
      const fd = fs.openSync(temporary, 'wx', kept === undefined ? 0o666 : 0o600)
      try {
        try {
          fs.writeFileSync(fd, bytes)
          if (old) quietly(() => fs.fchownSync(fd, -1, old.gid))
          if (old) quietly(() => fs.fchownSync(fd, old.uid, old.gid))
          // Some file systems have no modes.
          if (kept !== undefined) quietly(() => fs.fchmodSync(fd, kept))
          await this.#sync(fd)
        } finally {
          fs.closeSync(fd)
        }
        await this.#retryWhileBusy(file, () => (check(), fs.renameSync(temporary, file)))
      } catch (thrown) {
        quietly(() => fs.unlinkSync(temporary))
        throw thrown
      }
    })
  }

  async move(from: string, to: string, check: () => void): Promise<void> {
    const rename = (): void => {
      check()
      const [source, target] = [this.stat(from), this.stat(to)]
      this.fs.renameSync(from, to)
      // Renaming a file onto its own hard link does nothing. In another letter case, the two may be one entry.
      const areLinks = source && source.nlink > 1 && source.ino === target?.ino && source.dev === target.dev
      if (areLinks && [from, to].every((one) => this.fs.readdirSync(parentOf(one)).includes(nameOf(one))))
        this.fs.unlinkSync(from)
    }
    // In one order, so that two moves in opposite directions do not wait for each other.
    const [first, second] = [from, to].sort() as [string, string]
    await this.#inFolderOf(to, () =>
      first.toLowerCase() === second.toLowerCase()
        ? this.#retryWhileBusy(to, rename)
        : locked(this.fs, first, () => this.#retryWhileBusy(second, rename)),
    )
    this.#changed.add(parentOf(from))
  }

  async remove(file: string, check: () => void = () => {}): Promise<void> {
    await this.#retryWhileBusy(file, () => (check(), this.fs.unlinkSync(file)))
    this.#changed.add(parentOf(file))
  }

  /** Removes a folder if it is empty. */
  removeFolder(folder: string): void {
    quietly(() => this.fs.rmdirSync(folder))
  }

  /** Makes the renames so far outlast a power cut. Windows cannot open a folder, and needs no such step. */
  async flush(): Promise<void> {
    for (const folder of this.#changed) {
      this.#changed.delete(folder)
      await quietly(() => {
        const fd = this.fs.openSync(folder, 'r')
        return this.#sync(fd).finally(() => this.fs.closeSync(fd))
      })
    }
  }

  #sync(fd: number): Promise<void> {
    return new Promise((resolve, reject) =>
      this.fs.fsync ? this.fs.fsync(fd, (error) => (error ? reject(error) : resolve())) : resolve(),
    )
  }

  async #retryWhileBusy(file: string, step: () => void): Promise<void> {
    for (const ms of BUSY_PAUSES_MS) {
      try {
        return await locked(this.fs, file, step)
      } catch (thrown) {
        if (!mayBeBusy(codeOf(thrown))) throw thrown
        await pause(ms)
      }
    }
    return locked(this.fs, file, step)
  }

  /** Makes missing folders, and takes them away again if the work fails. */
  async #inFolderOf(file: string, work: (folder: string) => Promise<void>): Promise<void> {
    const folder = parentOf(file)
    const missing: string[] = []
    for (let one = folder; !this.stat(one); one = parentOf(one)) missing.push(one)
    try {
      if (missing.length > 0) this.fs.mkdirSync(folder, { recursive: true })
      this.sweep(folder)
      await work(folder)
    } catch (thrown) {
      for (const one of missing) quietly(() => this.fs.rmdirSync(one))
      throw thrown
    }
    for (const one of [file, ...missing]) this.#changed.add(parentOf(one))
  }

  /** Removes what killed writers have left, the first time that a folder is written to. */
  sweep(folder: string): void {
    if (this.#swept.has(folder)) return
    this.#swept.add(folder)
    for (const name of this.fs.readdirSync(folder)) {
      if (!name.startsWith(OWN_PREFIX) || !name.endsWith('.tmp')) continue
      const file = childOf(folder, name)
      quietly(
        () =>
          isAbandoned(this.fs, file, name.slice(OWN_PREFIX.length), LEFT_OVER_MS) &&
          this.fs.rmSync(file, { recursive: true }),
      )
    }
  }
}
