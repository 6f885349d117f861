import { isAtOrBelow, parentOf } from '../../util/paths.js'
import type { StepDisk } from './disk.js'

const NEW_FOLDER = Symbol('new folder')

/** Where an entry is on the real disk; undefined for one that would not exist. */
type Origin = string | typeof NEW_FOLDER | undefined

/** A disk that only pretends to change. Recovery tries its steps here first, to see whether all of them would work. */
export class Forecast implements StepDisk {
  #origins = new Map<string, Origin>()

  constructor(private real: StepDisk) {}

  async kindAt(path: string): Promise<'file' | 'folder' | undefined> {
    const origin = this.#originOf(path)
    return origin === NEW_FOLDER ? 'folder' : origin === undefined ? undefined : this.real.kindAt(origin)
  }

  read = async (file: string): Promise<Uint8Array> => this.real.read(this.#originOf(file) as string)

  /** A folder that is not empty stays, but stops no step. So its entries do not matter here. */
  list = (): string[] => []

  async rename(from: string, to: string): Promise<void> {
    const origin: Origin = this.#originOf(from)
    const kind = await this.kindAt(from)
    for (const [path, below] of kind === 'folder' ? [...this.#origins] : []) {
      if (!isAtOrBelow(path, from)) continue
      this.#origins.delete(path)
      this.#origins.set(to + path.slice(from.length), below)
    }
    this.#origins.set(from, undefined).set(to, origin)
  }

  makeFolder = (folder: string): void => void this.#origins.set(folder, NEW_FOLDER)

  remove = (path: string): void => void this.#origins.set(path, undefined)

  #originOf(path: string): Origin {
    for (let above = path; above !== '/'; above = parentOf(above)) {
      if (!this.#origins.has(above)) continue
      const origin = this.#origins.get(above)
      if (typeof origin === 'string') return origin + path.slice(above.length)
      return above === path ? origin : undefined
    }
    return path
  }
}
