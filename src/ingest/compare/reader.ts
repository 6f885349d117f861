import { codeOf, Fault, toFileError } from '../../formats/fault.js'
import { pastLimit, type Limits } from '../../formats/limits.js'
import type { Sink } from '../../store/sink.js'
import type { Entry, FileStats } from '../../store/types.js'
import { isPending } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import {
  isForbidden,
  isGone,
  isSameStamp,
  isTransient,
  msUntilTrusted,
  NO_STAMP,
  type Disk,
  type DiskStats,
} from '../disk/fileSystem.js'
import { misnamed, readFault } from '../disk/readFault.js'
import { DiskSource } from '../disk/source.js'
import type { InFlight } from '../parse/inFlight.js'
import { unknownEntry, type Pipeline } from '../parse/pipeline.js'
import type { Watcher } from '../watch/watcher.js'
import type { DiskIndex, KnownFile } from './diskIndex.js'
import { markOutside } from './outside.js'
import type { PendingChanges } from './pendingChanges.js'
import type { Renames } from './renames.js'
import type { Candidate } from './walk.js'

/** Names that editors and libraries give a file for the moment of saving. They only make a new file wait. */
const TEMPORARY =
  /~$|^\.?#|^4913$|___jb_|\.(?:sw.|bak|part|crdownload|crswap)$|(?:^|[._-])te?mp(?:[._\d-]|$)|\.\w+\.[\da-f]{4,}$/i

const NO_STATS: FileStats = Object.freeze({ size: 0, mtimeMs: 0, birthtimeMs: 0 })

function toReading(diskStats: DiskStats): KnownFile & { stats: FileStats } {
  const { dev, ino, size, mtimeMs, ctimeMs, birthtimeMs } = diskStats
  const stats = Object.freeze({ size, mtimeMs, birthtimeMs })
  return {
    kind: 'file',
    dev,
    ino,
    size,
    mtimeMs,
    ctimeMs,
    birthtimeMs,
    stats,
    trusted: msUntilTrusted(diskStats) < 0,
  }
}

const versionOf = ({ ino, size, ctimeMs }: KnownFile): string => `${ino} ${size} ${ctimeMs}`

const placed = (entry: Entry, { isOutside }: Candidate): Entry => (isOutside ? markOutside(entry) : entry)

interface ReaderDependencies {
  readonly disk: Disk
  readonly limits: Limits
  encodingOf(relative: string): string | undefined
  readonly sink: Pick<Sink, 'state' | 'closed' | 'recordAt' | 'report'>
  readonly diskIndex: DiskIndex
  readonly renames: Renames
  readonly pipeline: Pipeline
  readonly inFlight: InFlight
  readonly pending: PendingChanges
  readonly watcher: Pick<Watcher, 'poll' | 'followHardLinks'> | undefined
  /** Called when an asynchronous result has been queued. It is overdue if its timeout has been reported already. */
  onLateResult(isOverdue: boolean): void
}

/** The second half of every comparison with the disk: one `stat` per file, and the pipeline for each that changed. */
export class Reader {
  constructor(private deps: ReaderDependencies) {}

  read(file: Candidate): void {
    const { disk, diskIndex, watcher } = this.deps
    const { relative, dir, base, full } = file.path
    if (!diskIndex.folder(dir)) return
    let stats: DiskStats
    try {
      stats = disk.fs.statSync(full)
    } catch (thrown) {
      return this.#cannotStat(file, thrown)
    }
    // Its kind has changed since the walk, and an event will follow.
    if (!stats.isFile()) return diskIndex.forget(relative)

    const known = diskIndex.get(relative, dir, base)
    if (known?.kind === 'file' && known.trusted && !file.isNamed && isSameStamp(known, stats)) return
    if (!file.isLink) watcher?.followHardLinks(relative, stats.nlink)
    this.#process(file, stats, known?.kind === 'file' ? known : undefined)
  }

  #process(file: Candidate, stats: DiskStats, known: KnownFile | undefined): void {
    const { disk, limits, sink, diskIndex, pipeline, inFlight, pending, watcher } = this.deps
    const { relative, dir, base } = file.path
    const reading = toReading(stats)
    diskIndex.set(relative, reading, dir, base)
    const oldName = this.#followRename(relative, reading, known)
    const isTemporary = sink.state.status === 'ready' && !sink.recordAt(relative) && TEMPORARY.test(base)
    const source = new DiskSource(disk, file.path, reading.stats, limits, this.deps.encodingOf(relative))

    const deliver = (entry: Entry | undefined): void => {
      reading.isFilteredOut = !entry
      // An editor may have emptied it for a moment.
      if (!entry) return source.isEmpty ? pending.remove(relative) : pending.drop(relative)
      const code = entry.error?.code
      if (isGone(code) && !file.isLink) return diskIndex.forget(relative)
      if (isTransient(code)) watcher?.poll(relative)
      // A page with a request depends on more than its bytes, so `refresh` reads it again.
      if (
        isTransient(code) ||
        isForbidden(code) ||
        code === 'REMOTE' ||
        (entry.type === 'page' && (entry.data as Untyped)?.request)
      )
        reading.trusted = false
      // The old record goes in the same commit. Not so for a temporary name: editors move a file aside to save it.
      if (oldName && !isTemporary && !diskIndex.get(oldName)) pending.release(oldName)
      const isOnlyRenamed = oldName !== undefined && !known
      const mustSettle = isTemporary || (!isOnlyRenamed && (entry.error || source.isEmpty))
      pending.put(placed(entry, file), mustSettle ? versionOf(reading) : undefined)
    }

    const result = pipeline(file.plugin, source, reading.trusted ? stats : undefined)
    if (isPending(result)) return this.#await(result, source, reading, deliver)
    inFlight.cancel(relative)
    deliver(result)
  }

  /** The path that the file had before, if it was renamed. */
  #followRename(relative: string, reading: KnownFile, known: KnownFile | undefined): string | undefined {
    const { renames } = this.deps
    if (known?.ino === reading.ino) return undefined
    // Another inode under a known name: an atomic save, or a step in a chain of renames.
    if (known) renames.depart(relative, known)
    return renames.arrive(relative, reading)
  }

  #await(
    result: PromiseLike<Entry | undefined>,
    { path, stats }: DiskSource,
    reading: KnownFile,
    deliver: (entry: Entry | undefined) => void,
  ): void {
    const { limits, sink, diskIndex, inFlight, pending, onLateResult } = this.deps
    pending.withdraw(path.relative, () => versionOf(reading))
    inFlight.add(path.relative, limits.parseMs, () => {
      deliver(unknownEntry(path, stats, toFileError(pastLimit(limits, 'parseMs'))))
      inFlight.cancel(path.relative)
      onLateResult(false)
    })
    result
      .then((entry) => {
        if (sink.closed || diskIndex.get(path.relative, path.dir, path.base) !== reading) return
        deliver(entry)
        onLateResult(!inFlight.finish(path.relative))
      })
      .then(undefined, sink.report)
  }

  #cannotStat(file: Candidate, thrown: unknown): void {
    const { path, isLink } = file
    const { diskIndex, inFlight, pending, watcher } = this.deps
    const code = codeOf(thrown)
    const nameFault = misnamed(path.relative, code)
    if (isGone(code) && !isLink && !nameFault) return diskIndex.forget(path.relative)
    if (isTransient(code)) watcher?.poll(path.relative)
    const fault =
      nameFault ??
      (isGone(code)
        ? new Fault('ENOENT', 'The target of this symlink does not exist (ENOENT).')
        : readFault(thrown))
    inFlight.cancel(path.relative)
    diskIndex.set(path.relative, { kind: 'file', ...NO_STAMP, trusted: false })
    pending.put(placed(unknownEntry(path, NO_STATS, toFileError(fault)), file), fault.code)
  }
}
