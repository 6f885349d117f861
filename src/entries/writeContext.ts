import { isSameStamp, type Disk } from '../ingest/disk/fileSystem.js'
import type { Ingestion } from '../ingest/ingestion.js'
import type { Settings } from '../ingest/options.js'
import type { Sink } from '../store/feed.js'
import { describePath } from '../store/paths.js'
import type { WriteContext } from '../write/context.js'

/** Joins writing to the ingestion of a store that is ready. */
export function writeContextOf(
  ingestion: Ingestion,
  disk: Disk,
  { limits, onFileData, schemas }: Settings,
  sink: Sink,
): WriteContext {
  const { scope, ledger, encodingOf, validate, remote } = ingestion.stages
  return {
    disk,
    limits,
    encodingOf,
    isIgnored: (relative) => scope.ignoresPath(relative),
    isRemote: (relative) => Boolean(remote?.paths.has(relative)) && !ledger.get(relative),
    isFilteredOut: (relative) => ledger.isFilteredOut(relative),
    pluginAt: (relative) => scope.claim(describePath(disk.root, relative)) ?? undefined,
    state: () => sink.state,
    currentRecord(relative) {
      const [record, known] = [sink.recordAt(relative), ledger.get(relative)]
      if (onFileData || schemas || !record || record.error || known?.kind !== 'file') return undefined
      const isCurrent =
        known.trusted &&
        known.stats === record.stats &&
        isSameStamp(known, disk.fs.statSync(record.path.full))
      return isCurrent ? record : undefined
    },
    validate: (plugin, source) => validate(plugin, source, undefined),
    showAfter: (work) => ingestion.showAfter(work),
  }
}
