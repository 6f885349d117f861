import { Fault, unwritable } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'
import { childOf, nameOf, OWN_PREFIX, parentOf } from '../../util/paths.js'
import {
  createFile,
  flushFolder,
  lstatOf,
  removeEmptyFolder,
  retryWhileBusy,
  sweepTemporaries,
} from './files.js'
import { ownerName } from './owner.js'
import type { Fs, Stats } from './types.js'

/** Changes files atomically. Paths are real and absolute. The caller holds the locks. */
export class SafeDisk {
  /** The folders whose entries have changed since `flush`. */
  #changed = new Set<string>()
  #swept = new Set<string>()

  constructor(protected fs: Fs) {}

  /** Undefined where nothing is there. */
  stat(file: string): Stats | undefined {
    return lstatOf(this.fs, file)
  }

  /** Undefined where nothing is there. A pipe or a device is never opened. */
  read(file: string): Uint8Array | undefined {
    if (!this.stat(file)) return undefined
    if (!this.fs.statSync(file).isFile()) throw new Fault('EISDIR', 'it is a folder, or not a regular file.')
    return this.fs.readFileSync(file)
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

  /** `check` runs just before the replacement, and may throw. `mode` is for a new file. */
  async replace(file: string, bytes: Uint8Array, check: () => void, mode?: number): Promise<void> {
    const { fs } = this
    const like = this.checkReplaceable(file)
    await this.#inFolderOf(file, async (folder) => {
      const temporary = childOf(folder, `${OWN_PREFIX}${ownerName()}.tmp`)
      try {
        await createFile(fs, temporary, bytes, { like, mode })
        await retryWhileBusy(() => (check(), fs.renameSync(temporary, file)))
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
    await this.#inFolderOf(to, () => retryWhileBusy(rename))
    this.#changed.add(parentOf(from))
  }

  async remove(file: string, check: () => void = () => {}): Promise<void> {
    await retryWhileBusy(() => (check(), this.fs.unlinkSync(file)))
    this.#changed.add(parentOf(file))
  }

  /** Makes a folder, and those above it. */
  async makeFolder(folder: string): Promise<void> {
    await this.#inFolderOf(folder, async () => void this.fs.mkdirSync(folder, { recursive: true }))
  }

  /** Removes a folder if it is empty. */
  removeFolder(folder: string): void {
    quietly(() => removeEmptyFolder(this.fs, folder))
  }

  /** Makes the renames so far outlast a power cut. */
  async flush(): Promise<void> {
    for (const folder of this.#changed) {
      this.#changed.delete(folder)
      await flushFolder(this.fs, folder)
    }
  }

  /** Makes missing folders, and takes them away again if the work fails. */
  async #inFolderOf(file: string, work: (folder: string) => Promise<void>): Promise<void> {
    const folder = parentOf(file)
    const missing: string[] = []
    for (let one = folder; !this.stat(one); one = parentOf(one)) missing.push(one)
    try {
      if (missing.length > 0) this.fs.mkdirSync(folder, { recursive: true })
      if (!this.#swept.has(folder)) sweepTemporaries(this.fs, folder)
      this.#swept.add(folder)
      await work(folder)
    } catch (thrown) {
      for (const one of missing) quietly(() => this.fs.rmdirSync(one))
      throw thrown
    }
    for (const one of [file, ...missing]) this.#changed.add(parentOf(one))
  }
}
