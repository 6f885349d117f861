import { cache } from 'react'
import { withRelations } from '../../selectors/relations.js'
import type { Store } from '../../store/state.js'
import { openBuilt } from '../../transport/client/built.js'
import type { Snapshot, WireRecord } from '../../transport/wire.js'
import { RECORDS, shared, type Generated } from './generated.js'

interface Opened {
  readonly site: Generated
  readonly store: Store
  readonly records: ReadonlyMap<string, WireRecord>
}

let last: Opened | undefined

/** Next shows these in its overlay. Once per request is enough. */
const showErrors = cache((lines: readonly string[] = []) =>
  lines.forEach((line) => console.error('%s', line)),
)

/** The server's copy of the site. In development, each edit brings a new module. */
export async function opened(): Promise<Opened> {
  // Next looks for changes only in a page's own chunk.
  const { site } = await import(/* webpackMode: 'eager' */ 'contexter-store-generated-server')
  if (last?.site !== site) {
    const records = new Map(
      (JSON.parse(site.json) as Snapshot).records.map((record) => [record.path, record]),
    )
    last = { site, records, store: openBuilt({ ...site, shape: withRelations(site.derived) }).store }
  }
  shared[RECORDS] = last.records
  showErrors(site.errors)
  return last
}
