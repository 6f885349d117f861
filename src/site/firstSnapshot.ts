import { loadedWith } from '../lazy/loadedWith.js'
import type { LazyRules } from '../lazy/missing.js'
import { readsLinks } from '../lazy/partial.js'
import type { FileRecord } from '../store/types.js'
import { snapshotOf } from '../transport/server/toSnapshot.js'
import { toWireOrError } from '../transport/server/toWire.js'
import type { Snapshot } from '../transport/wire.js'
import { browserOptions } from './browserOptions.js'
import type { Site } from './site.js'

/** What decides which records a site's visitors have loaded. */
export function lazyRulesOf({ config }: Site): LazyRules {
  const { lazy } = config.site
  return {
    ...browserOptions(config),
    ...(typeof lazy === 'object' && { keep: lazy.keep, indexedFields: lazy.fields }),
  }
}

/** Returns a function that makes a record what a visitor of a lazy site has at first. */
export function indexerOf(site: Site): (record: FileRecord) => FileRecord {
  const rules = lazyRulesOf(site)
  const [loaded, withLinks] = [loadedWith(site.state(), rules), readsLinks(rules)]
  return (record) =>
    record.kind !== 'file' || loaded.has(record.path.relative)
      ? record
      : site.publicView.toIndexRecord(record, withLinks)
}

/** The first snapshot of a live page. */
export function firstSnapshot(site: Site, isLazy = Boolean(site.config.site.lazy)): Snapshot {
  const toIndexed = isLazy ? indexerOf(site) : undefined
  return snapshotOf(site.publicView, (publicView, record) =>
    toWireOrError(publicView, toIndexed?.(record) ?? record),
  )
}
