import { Fault } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'
import { childOf, nameOf, parentOf, toFull } from '../../util/paths.js'
import type { Disk, EntryKind } from './fileSystem.js'

/** Finds entries by their exact names, during one walk. */
export class Lookup {
  #listings = new Map<string, Map<string, EntryKind>>()

  constructor(private disk: Disk) {}

  /** Throws ENOENT if there is none. */
  kindOf(relative: string): EntryKind {
    const { fs, root, ignoresCase } = this.disk
    // Only a listing shows that `a.md` has become `A.md` on a case-insensitive disk, or that a name is not UTF-8.
    if (!ignoresCase && !relative.includes('\uFFFD')) {
      const stats = fs.lstatSync(toFull(root, relative))
      if (!this.#isFoundInOtherCase(relative)) return stats
    }
    const parent = parentOf(relative)
    if (!this.#listings.has(parent)) {
      const entries = fs.readdirSync(toFull(root, parent), { withFileTypes: true })
      this.#listings.set(parent, new Map(entries.map((entry) => [entry.name, entry])))
    }
    const kind = this.#listings.get(parent)!.get(nameOf(relative))
    if (!kind) throw new Fault('ENOENT', `There is no ${relative}.`)
    return kind
  }

  /** Under Linux, that depends on the mount, and even on the folder. */
  #isFoundInOtherCase(relative: string): boolean {
    const { fs, root } = this.disk
    const name = nameOf(relative)
    const other = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase()
    const full = toFull(root, childOf(parentOf(relative), other))
    return other !== name && Boolean(quietly(() => fs.lstatSync(full, { throwIfNoEntry: false })))
  }
}
