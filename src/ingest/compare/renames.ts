import type { Rename, Renamed, Sink } from '../../store/sink.js'
import type { RecordChange, Ui } from '../../store/types.js'
import { NO_UI } from '../../store/ui.js'
import { childOf, nameOf, parentOf } from '../../util/paths.js'
import { isSameEntry, type Stamp } from '../disk/fileSystem.js'

const isUnread = ({ ino, ctimeMs }: Stamp): boolean => ino === 0 && ctimeMs === 0
const inodeOf = ({ dev, ino }: Stamp): string => `${dev}:${ino}`

/**
 * Detects renames by inode. The walk and the reader report what disappears and what appears, in either order, and
 * each match goes to the store as a move.
 */
export class Renames {
  /** The moves whose records have yet to reach the store. */
  #pending = new Map<string, Rename>()
  /** Entries that have just vanished, by inode, in case they turn up under another name. */
  #departed = new Map<string, Rename & { stamp: Stamp }>()
  /** Entries of unknown origin, by inode: in a swap, one is seen at its new name before it is missed at the old. */
  #arrived = new Map<string, { relative: string; stamp: Stamp }>()

  constructor(private recordAt: Sink['recordAt']) {}

  get moves(): Renamed {
    return this.#pending
  }

  /** The entry with this stamp is no longer at this path. */
  depart(relative: string, stamp: Stamp): void {
    const ui = this.#uiAt(relative)
    if (!ui || relative === '/' || isUnread(stamp)) return
    // It may be leaving a path that its record has not reached yet.
    const departure = { from: this.#originOf(relative) ?? relative, ui, stamp }
    const arrival = this.#arrived.get(inodeOf(stamp))
    if (arrival && arrival.relative !== relative && isSameEntry(stamp, arrival.stamp))
      this.#move(departure, arrival.relative)
    else this.#departed.set(inodeOf(stamp), departure)
  }

  /** An entry is new at this path. If it disappeared from another path, returns that path. */
  arrive(relative: string, stamp: Stamp): string | undefined {
    if (this.#departed.size === 0) return undefined
    const inode = inodeOf(stamp)
    const gone = this.#departed.get(inode)
    const departure = gone && isSameEntry(gone.stamp, stamp) ? gone : this.#inMovedFolder(relative)
    if (!departure) this.#arrived.set(inode, { relative, stamp })
    this.#departed.delete(inode)
    if (!departure || departure.from === relative) return undefined
    this.#move(departure, relative)
    return departure.from
  }

  /** An entry is about to arrive from this path, though with another inode. */
  expect(from: string, to: string): void {
    const ui = this.#uiAt(from)
    if (ui) this.#move({ from, ui }, to)
  }

  /** These records are now in the store, so a disappearance that is noticed later no longer affects them. */
  committed(changes: readonly RecordChange[]): void {
    this.#arrived.clear()
    if (this.#pending.size === 0) return
    for (const { after } of changes) if (after) this.#pending.delete(after.path.relative)
  }

  /** Nothing is under way, so no rename is left to follow. */
  clear(): void {
    this.#departed.clear()
    this.#pending.clear()
  }

  #originOf(relative: string): string | undefined {
    const from = this.#pending.get(relative)?.from
    return from === relative ? undefined : from
  }

  #uiAt(relative: string): Ui | undefined {
    const moved = this.#pending.get(relative)?.ui
    return moved && moved !== NO_UI ? moved : this.recordAt(relative)?.ui
  }

  #move({ from, ui }: Rename, to: string): void {
    this.#pending.set(to, { from, ui: ui === NO_UI ? (this.#pending.get(to)?.ui ?? ui) : ui })
    // If its parse is slow, the folders above it may be without a file, and so without a record, for a moment.
    for (let folder = parentOf(to); folder !== '/'; folder = parentOf(folder)) {
      const kept = this.#uiAt(folder)
      if (kept && kept !== NO_UI)
        this.#pending.set(folder, { from: this.#originOf(folder) ?? folder, ui: kept })
    }
  }

  /** A file that was replaced while its folder moved has another inode, but the same name. */
  #inMovedFolder(relative: string): Rename | undefined {
    const folder = this.#originOf(parentOf(relative))
    if (folder === undefined || this.recordAt(relative)) return undefined
    const from = childOf(folder, nameOf(relative))
    const ui = this.recordAt(from)?.ui
    return ui && { from, ui }
  }
}
