import { selectTree } from '../../selectors/derive.js'
import { relationsOf } from '../../selectors/relations.js'
import { selectCollection } from '../../selectors/select.js'
import { walk } from '../../selectors/tree.js'
import type { FileNode } from '../../selectors/types.js'
import { statsOf } from '../../site/bake.js'
import { collectionsWithCode } from '../../site/browserOptions.js'
import type { Site } from '../../site/site.js'
import { recordIn, type State } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { statusOf } from '../../transport/server/toSnapshot.js'
import type { Encode } from '../../transport/server/toWire.js'
import { FORMAT, VERSION } from '../../transport/wire.js'
import { isContainer, toError } from '../../util/values.js'
import { storeValue, type Computed } from './computed.js'

interface Row {
  /** The record with its relations, which is a new object when either changes. */
  readonly node: FileRecord | undefined
  readonly json: string
  readonly version: number
}

/** Keeps what server components get of a site. Only the records that change are encoded again. */
export class ServerRecords {
  version = 0
  #rows = new Map<string, Row>()

  constructor(
    private site: Site,
    private encode: Encode,
    private warn: (message: string) => void,
  ) {}

  update(): void {
    const { publicView } = this.site
    const state = this.site.state()
    const version = ++this.version
    const present = new Set<string>()
    walk(selectTree(state), (node) => {
      const { relative } = node.path
      if (!publicView.needsSending(node)) return
      present.add(relative)
      if (this.#rows.get(relative)?.node === node) return
      const wire = this.encode(publicView, recordIn(state, relative)!)
      // The HTML comes later, but whether there is any is known now.
      const rendered = publicView.canRender(node) ? {} : undefined
      const json = JSON.stringify({
        ...wire,
        stats: statsOf(wire),
        rendered,
        related: this.#relationsOf(state, node),
      })
      this.#rows.set(relative, { node, json, version })
    })
    for (const [path, { node }] of this.#rows)
      if (node && !present.has(path)) this.#rows.set(path, { node: undefined, json: '', version })
  }

  /** The JSON of `ServerData`, with the records that are newer than a version. */
  since(version: number): string {
    const { site } = this
    const state = site.state()
    const rows = [...this.#rows].filter(([, row]) => row.version > version)
    const head = {
      format: FORMAT,
      version: VERSION,
      ...statusOf(site.publicView),
      status: 'ready',
      arrays: state.shape.arrays,
      at: this.version,
      removed: rows.flatMap(([path, { node }]) => (node ? [] : path)),
      urls: site.urls(),
      collections: this.#collections(state),
    }
    return `${JSON.stringify(head).slice(0, -1)},"records":[${rows.flatMap(([, { json }]) => json || []).join()}]}`
  }

  #store(state: State, value: unknown, what: string): string | undefined {
    try {
      return storeValue(state, value)
    } catch (thrown) {
      const cause = toError(thrown).message.split('\n')[0]
      this.warn(
        `contexter-store: ${what} cannot be stored for server components, as ${cause}. Return plain data, or export it from the "derived" module.`,
      )
      return undefined
    }
  }

  #relationsOf(state: State, node: FileNode): Record<string, string | undefined> | undefined {
    const { options, derived } = this.site.config
    const isBundled = new Set(relationsOf(derived, node).map(([name]) => name))
    const own = relationsOf(options, node).filter(([name]) => !isBundled.has(name))
    if (own.length === 0) return undefined
    return Object.fromEntries(
      own.map(([name]) => [name, this.#store(state, node[name], `the relation "${name}"`)]),
    )
  }

  #collections(state: State): Computed['collections'] {
    const entries = collectionsWithCode(this.site.config).map((name) => {
      const files = selectCollection(state, name)
      const metadata = isContainer(files.metadata)
        ? this.#store(state, files.metadata, `the metadata of "${name}"`)
        : undefined
      return [name, { paths: files.map(({ path }) => path.relative), metadata }]
    })
    return Object.fromEntries(entries)
  }
}
