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

/** A second write within one tick of the file system's clock would leave the times as they are. */
function isSettled({ ctimeMs }: DiskStats): boolean {
  return Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 20)
}

/** The second half of every comparison with the disk: one `stat` per file, and the pipeline for each that changed. */
export class Reader {
  readonly inFlight = new InFlight()

  constructor(
    private parts: Parts,
    private onLateResult: (isOverdue: boolean) => void,
  ) {}

  read(file: Candidate): void {
    const { host, ledger, watcher } = this.parts
    const { relative, full } = file.path
    if (!ledger.folder(file.path.dir)) return
    let stats: DiskStats
    try {
      stats = host.fs.statSync(full)
    } catch (thrown) {
      return this.#cannotStat(file, thrown)
    }
    // It has become something else since the survey, and an event will say what.
    if (!stats.isFile()) return ledger.forget(relative)

    const known = ledger.get(relative)
    if (known?.kind === 'file' && known.trusted && !file.isNamed && isSameStamp(known, stats)) return
    if (!file.isLink) watcher?.followHardLinks(relative, stats.nlink)
    this.#process(file, stats, known?.kind === 'file' ? known : undefined)
  }

  #process(file: Candidate, stats: DiskStats, known: KnownFile | undefined): void {
    const { host, ledger, outbox, pipeline, settings, watcher, core } = this.parts
    const { relative, base } = file.path
    const { dev, ino, size, mtimeMs, ctimeMs, birthtimeMs } = stats
    const reading: KnownFile = {
      kind: 'file',
      dev,
      ino,
      size,
      mtimeMs,
      ctimeMs,
      birthtimeMs,
      trusted: isSettled(stats),
    }
    ledger.set(relative, reading, file.path.dir, base)
    const isTemporary = core.state.status === 'ready' && !core.recordAt(relative) && TEMPORARY.test(base)
    // Another inode under a known name: an atomic save, or a step in a chain of renames.
    const isReplaced = known !== undefined && known.ino !== ino
    if (isReplaced) ledger.noteDeparture(relative, identityOf(known))
    const oldName = known && !isReplaced ? undefined : ledger.followRename(() => identityOf(stats), relative)
    const version = (): string => `${ino} ${size} ${ctimeMs}`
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
      const isDoubtful = isTemporary || (!(oldName && !known) && (entry.error || source.isEmpty))
      // The old record goes in the same commit. Not so for a temporary name: editors move a file aside to save it.
      if (oldName && !isTemporary) ledger.finishRename(oldName)
      outbox.put(entry, isDoubtful ? version() : undefined)
    }

    const result = pipeline(file.plugin, source, reading.trusted ? stats : undefined)
    if (!isPending(result)) {
      this.inFlight.cancel(relative)
      return deliver(result)
    }
    outbox.withdraw(relative, version)
    this.inFlight.add(relative, settings.limits.parseMs, () => {
      deliver(unknownEntry(file.path, source.stats, toFileError(pastLimit(settings.limits, 'parseMs'), '')))
      this.inFlight.cancel(relative)
      this.onLateResult(false)
    })
    void result.then((entry) => {
      if (core.closed || ledger.get(relative) !== reading) return
      deliver(entry)
      this.onLateResult(!this.inFlight.land(relative))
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
    outbox.put(unknownEntry(path, NO_STATS, toFileError(fault, '')), fault.code)
  }
}
