import { wholeWith } from '../lazy/loadedWith.js'
import { readsLinks } from '../lazy/partial.js'
import { snapshotOf } from '../transport/server/toSnapshot.js'
import { toIndex, toWireOrError } from '../transport/server/toWire.js'
import type { Snapshot } from '../transport/wire.js'
import { browserOptions } from './browserOptions.js'
import { Site } from './site.js'

/** The paths of the files that a `lazy` client has whole from the start. */
export function wholeAtStart({ outgoing, config }: Site): Set<string> {
  const kept = [...outgoing.state().files.values()].filter(
    (file) => file.kind === 'file' && outgoing.isKept(file),
  )
  return wholeWith(
    outgoing.state(),
    browserOptions(config),
    kept.map(({ path }) => path.relative),
  )
}

/** The first snapshot of a live page. */
export function firstSnapshot(site: Site): Snapshot {
  if (!site.config.site.lazy) return snapshotOf(site.outgoing, toWireOrError)
  const whole = wholeAtStart(site)
  return snapshotOf(
    { ...site.outgoing, isKept: ({ path }) => whole.has(path.relative) },
    toIndex(readsLinks(browserOptions(site.config))),
  )
}
