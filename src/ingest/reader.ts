import type { Entry, FileStats } from '../store/types.js'
import { isPending } from './eventually.js'
import { codeOf, Fault, misnamed, readFault, toFileError } from './fault.js'
import { identityOf, isGone, isTransient, type DiskStats } from './fileSystem.js'
import { InFlight } from './inFlight.js'
import { isSameStamp, type KnownFile } from './ledger.js'
import { pastLimit } from './limits.js'
import type { Parts } from './parts.js'
import { unknownEntry } from './pipeline.js'
import { DiskSource } from './source.js'
import type { Candidate } from './survey.js'

/** Names that editors and libraries give a file for the moment of saving. They only make a new file wait. */
const TEMPORARY =
  /~$|^\.?#|^4913$|___jb_|\.(?:sw.|bak|part|crdownload|crswap)$|(?:^|[._-])te?mp(?:[._\d-]|$)|\.\w+\.[\da-f]{4,}$/i

const NO_STATS: FileStats = Object.freeze({ size: 0, mtimeMs: 0, birthtimeMs: 0 })
const NO_STAMP = { ...NO_STATS, dev: 0, ino: 0, ctimeMs: 0 }

function toReading({ dev, ino, size, mtimeMs, ctimeMs, birthtimeMs }: DiskStats): KnownFile {
  // A second write within one tick of the file system's clock would leave the times as they are.
  const trusted = Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 20)
  return { kind: 'file', dev, ino, size, mtimeMs, ctimeMs, birthtimeMs, trusted }
}

const versionOf = ({ ino, size, ctimeMs }: KnownFile): string => `${ino} ${size} ${ctimeMs}`

/** The second half of every comparison with the disk: one `stat` per file, and the pipeline for each that changed. */
export class Reader {
  readonly inFlight = new InFlight()

  constructor(
    private parts: Parts,
    private onLateResult: (isOverdue: boolean) => void,
  ) {}

  read(file: Candidate): void {
    const { host, ledger, watcher } = this.parts
    const { relative, dir, base, full } = file.path
    if (!ledger.folder(dir)) return
    let stats: DiskStats
    try {
      stats = host.fs.statSync(full)
    } catch (thrown) {
      return this.#cannotStat(file, thrown)
    }
    // It has become something else since the survey, and an event will say what.
    if (!stats.isFile()) return ledger.forget(relative)

    const known = ledger.get(relative, dir, base)
    if (known?.kind === 'file' && known.trusted && !file.isNamed && isSameStamp(known, stats)) return
    if (!file.isLink) watcher?.followHardLinks(relative, stats.nlink)
    this.#process(file, stats, known?.kind === 'file' ? known : undefined)
  }

  #process(file: Candidate, stats: DiskStats, known: KnownFile | undefined): void {
    const { host, ledger, outbox, pipeline, settings, watcher, core } = this.parts
    const { relative, dir, base } = file.path
    const { size, mtimeMs, birthtimeMs } = stats
    const reading = toReading(stats)
    ledger.set(relative, reading, dir, base)
    const oldName = this.#followRename(relative, reading, known)
    const isTemporary = core.state.status === 'ready' && !core.recordAt(relative) && TEMPORARY.test(base)
    const source = new DiskSource(
      host,
      file.path,
      Object.freeze({ size, mtimeMs, birthtimeMs }),
      settings.limits,
    )

    const deliver = (entry: Entry): void => {
      const code = entry.error?.code
      if (isGone(code) && !file.isLink) return ledger.forget(relative)
      if (isTransient(code)) watcher?.poll(relative)
      if (isTransient(code) || code === 'EACCES' || code === 'EPERM') reading.trusted = false
      // The old record goes in the same commit. Not so for a temporary name: editors move a file aside to save it.
      if (oldName && !isTemporary) ledger.finishRename(oldName)
      const isOnlyRenamed = oldName !== undefined && !known
      const isDoubtful = isTemporary || (!isOnlyRenamed && (entry.error || source.isEmpty))
      outbox.put(entry, isDoubtful ? versionOf(reading) : undefined)
    }

    const result = pipeline(file.plugin, source, reading.trusted ? stats : undefined)
    if (isPending(result)) return this.#await(result, source, reading, deliver)
    this.inFlight.cancel(relative)
    deliver(result)
  }

  /** The path that the file had before, if it was renamed. */
  #followRename(relative: string, reading: KnownFile, known: KnownFile | undefined): string | undefined {
    const { ledger } = this.parts
    if (known?.ino === reading.ino) return undefined
    // Another inode under a known name: an atomic save, or a step in a chain of renames.
    if (known) ledger.noteDeparture(relative, identityOf(known))
    return ledger.followRename(() => identityOf(reading), relative)
  }

  #await(
    result: PromiseLike<Entry>,
    { path, stats }: DiskSource,
    reading: KnownFile,
    deliver: (entry: Entry) => void,
  ): void {
    const { ledger, outbox, settings, core } = this.parts
    outbox.withdraw(path.relative, () => versionOf(reading))
    this.inFlight.add(path.relative, settings.limits.parseMs, () => {
      deliver(unknownEntry(path, stats, toFileError(pastLimit(settings.limits, 'parseMs'))))
      this.inFlight.cancel(path.relative)
      this.onLateResult(false)
    })
    void result.then((entry) => {
      if (core.closed || ledger.get(path.relative, path.dir, path.base) !== reading) return
      deliver(entry)
      this.onLateResult(!this.inFlight.land(path.relative))
    })
  }

  #cannotStat({ path, isLink }: Candidate, thrown: unknown): void {
    const { ledger, outbox, watcher } = this.parts
    const code = codeOf(thrown)
    const nameFault = misnamed(path.relative, code)
    if (isGone(code) && !isLink && !nameFault) return ledger.forget(path.relative)
    if (isTransient(code)) watcher?.poll(path.relative)
    const fault =
      nameFault ??
      (isGone(code) ? new Fault('ENOENT', 'This symlink leads to nothing (ENOENT).') : readFault(thrown))
    this.inFlight.cancel(path.relative)
    ledger.set(path.relative, { kind: 'file', ...NO_STAMP, trusted: false })
    outbox.put(unknownEntry(path, NO_STATS, toFileError(fault)), fault.code)
  }
}
