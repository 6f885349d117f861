import type { Disk } from '../ingest/disk/fileSystem.js'
import { Ingestion } from '../ingest/ingestion.js'
import type { Settings } from '../ingest/options.js'
import type { Sink } from '../store/feed.js'
import { describePath } from '../store/paths.js'
import type { WriteContext } from '../write/context.js'

/** Joins writing to the ingestion of a store that is ready. */
export function writeContextOf(
  ingestion: Ingestion,
  disk: Disk,
  { limits }: Settings,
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
    validate: (plugin, source) => validate(plugin, source, undefined),
    showAfter: (work) => ingestion.showAfter(work),
  }
}
