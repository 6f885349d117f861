import { quietly } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { groupBy } from '../../util/values.js'
import type { Key, Place } from '../edit/change.js'
import type { Syntax } from '../edit/flowSyntax.js'
import { commentLines, lineEnd, lineStart, withCommentsAbove } from '../edit/lines.js'
import { byPlace, flowLocator, indexOf, type Locate } from '../edit/located.js'
import type { Limits } from '../limits.js'
import { parseYaml } from './parse.js'
import { isBlock, YamlScanner, type YamlEntry, type YamlNode } from './syntax.js'
import { aliasesIn, entriesIn } from './tokens.js'

/** The tags that only restate a type. Any other is read as a map with the tag as its one key. */
const TYPE_TAG = /^!!(?:str|int|float|bool|null|map|seq|timestamp|binary|set|omap|pairs)$|^!$/

export const dataTagOf = ({ tag }: YamlNode): string | undefined =>
  tag && !TYPE_TAG.test(tag) ? tag : undefined

function keyReader(limits: Limits): (key: string) => string {
  return (key) => {
    if (/^(?!(?:null|true|false)$)[a-z_/$][^\n]*$|^<<$/i.test(key)) return key
    if (/^"[^\\\n]*"$|^'[^'\n]*'$/.test(key)) return key.slice(1, -1)
    if (/^[1-9]\d{0,14}$/.test(key)) return key
    return String(quietly(() => parseYaml(key, limits)))
  }
}

/** A YAML text, and where each of its values is. */
export class YamlSource {
  readonly scanner: YamlScanner
  /** Without the empty ones at the end, which are not read. */
  readonly documents: readonly YamlEntry[]
  #inBrackets: Locate
  #anchors: Map<string, YamlEntry[]> | undefined

  constructor(
    readonly text: string,
    limits: Limits,
  ) {
    this.scanner = new YamlScanner(text, keyReader(limits))
    const all = this.scanner.documents()
    this.documents = all.slice(0, all.findLastIndex(({ node }) => node.kind !== 'empty') + 1 || 1)
    this.#inBrackets = flowLocator(this.scanner.flow, (place) => {
      const node = this.#nodeOf(place)
      return node
        ? { regions: [], above: [], beside: '', flow: node.kind === 'flow' ? node : undefined }
        : this.locate(place)
    })
  }

  /** A value's entry in a block. Through an alias or a merge, that is the entry which it repeats. */
  entryOf = byPlace((place): YamlEntry | undefined => {
    const { parent, key } = place
    if (!parent) return this.documents.length === 1 ? this.documents[0] : undefined
    if (!parent.parent && this.documents.length > 1) return this.documents[key as number]
    const outer = this.#resolve(this.entryOf(parent))
    if (!outer) return undefined
    const tag = dataTagOf(outer.node)
    return tag ? { ...outer, node: { ...outer.node, tag: undefined } } : this.#entryIn(outer.node, key!)
  })

  /** With the comments directly above it. Above a key at the very top, they are the file's own. */
  startOf(entry: YamlEntry, limit = 0): number {
    const line = lineStart(this.text, entry.start)
    if (entry.mark === '---' || this.isCompact(entry)) return entry.start
    const start = withCommentsAbove(this.text, line, limit)
    return start === 0 && entry.key ? line : start
  }

  /** As in `- a: 1`, where the first entry of a block shares its line with a dash. */
  isCompact = ({ start }: Syntax | YamlEntry): boolean =>
    this.text.slice(lineStart(this.text, start), start).trim() !== ''

  /** The comment on an entry's first line, or after its value, with the spaces before it. */
  commentOf({ markEnd, node }: YamlEntry): string {
    const { text } = this
    const comment = (start: number, end: number): string =>
      /[ \t]+#.*/.exec(text.slice(start, end))?.[0] ?? ''
    const first = comment(
      markEnd,
      Math.min(
        lineEnd(text, markEnd),
        node.kind === 'literal' || node.kind === 'empty' ? Infinity : node.start,
      ),
    )
    return isBlock(node) || node.kind === 'literal' || node.kind === 'empty'
      ? first
      : first + comment(node.end, lineEnd(text, node.end))
  }

  locate: Locate = byPlace((place) => {
    const { text } = this
    const entry = this.entryOf(place)
    if (!entry) return place.parent && this.#inBrackets(place)
    const { node, mark } = entry
    const start = this.startOf(entry)
    const written = isBlock(node) ? '' : text.slice(node.start, node.end)
    const fitsFlow =
      node.kind === 'flow' ||
      node.kind === 'alias' ||
      (node.kind === 'scalar' && /^["']|^[^\n,[\]{}]*$/.test(written))
    const tagStart = node.tag && text.lastIndexOf(node.tag, node.start)
    const next =
      mark === '---'
        ? (this.documents[this.documents.indexOf(entry) + 1]?.start ?? text.length)
        : this.scanner.endOf(entry)
    return {
      regions: [[start, next]],
      above: mark === '---' ? [] : commentLines(text.slice(start, entry.start)),
      beside: this.commentOf(entry).trim(),
      key: entry.key && text.slice(entry.key.start, entry.key.end),
      flow: fitsFlow ? { start: tagStart || node.start, end: node.end } : undefined,
    }
  })

  #nodeOf = (place: Place): YamlNode | undefined => this.#resolve(this.entryOf(place))?.node

  #indexes = new Map<number, (key: Key) => number>()

  #entryIn(node: YamlNode, key: Key): YamlEntry | undefined {
    if (!isBlock(node)) return undefined
    const entries = this.scanner.entriesOf(node)
    if (!this.#indexes.has(node.start)) this.#indexes.set(node.start, indexOf(entries))
    const find = this.#indexes.get(node.start)!
    const merge = entries[find('<<')]?.node
    let entry = entries[find(key)]
    for (const name of merge ? aliasesIn(this.text.slice(merge.start, merge.end)) : []) {
      const merged = this.#anchored(name, merge!.start)
      entry ??= merged && this.#entryIn(merged.node, key)
    }
    return entry
  }

  #resolve = (entry: YamlEntry | undefined): YamlEntry | undefined =>
    entry?.node.kind === 'alias'
      ? this.#anchored(this.text.slice(entry.node.start + 1, entry.node.end), entry.start)
      : entry

  #anchored(name: string, before: number): YamlEntry | undefined {
    this.#anchors ??= groupBy(
      entriesIn(this.text, ({ node }) => node.anchor).found,
      ({ node }) => node.anchor!,
    )
    return this.#anchors.get(name)?.findLast(({ node }) => node.end <= before)
  }
}

/** A tagged value without its tag. */
export const untagged = (value: Untyped, { node }: YamlEntry): unknown =>
  value?.[dataTagOf(node) ?? ''] ?? value
