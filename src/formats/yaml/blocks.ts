import { isContainer, isSameList } from '../../util/values.js'
import {
  arrangeList,
  arrangeMap,
  changeAt,
  childrenOf,
  entriesTakenBy,
  isUnchanged,
  keepsEntries,
  type ValueEdit,
  type Key,
} from '../edit/change.js'
import { FlowEditor } from '../edit/flow.js'
import {
  lineEnd,
  lineStart,
  rearrangeList,
  rearrangeMap,
  spliced,
  type Chunk,
  type Region,
} from '../edit/lines.js'
import { bareKey } from '../edit/located.js'
import { ensureRoom } from '../heap.js'
import type { Splice } from '../splice.js'
import { dataTagOf, untagged, type YamlSource } from './source.js'
import type { YamlStyle } from './style.js'
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js'
import { joinTail, moveTail, type Tail } from './tail.js'

type Mark = YamlEntry['mark']

const spaces = (count: number): string => ' '.repeat(count)

/** Edits YAML's block style. Its methods give the text from an entry's mark to the end of its last line. */
export class BlockEditor {
  #text: string
  #flow: FlowEditor

  constructor(
    private source: YamlSource,
    private style: YamlStyle,
  ) {
    this.#text = source.text
    this.#flow = new FlowEditor(source.scanner.flow, style.dialect, source.locate)
  }

  /** The new value of an entry that stays where it is. */
  edit(change: ValueEdit, entry: YamlEntry): string {
    const [text, { source, style }] = [this.#text, this]
    const { node, mark, markEnd, column } = entry
    const end = source.scanner.endOf(entry)
    const within = (...splices: Splice[]): string => spliced(text, [markEnd, end], splices)
    const isOwn = change.from !== undefined && change.from === change.entry
    if ((isOwn && isUnchanged(change)) || style.followsAnchor(node, change)) return within()

    const tag = dataTagOf(node)
    if (tag && isOwn && isSameList(Object.keys(change.value), [tag])) {
      const inner = this.edit(changeAt(change, tag), {
        ...entry,
        node: { ...node, tag: undefined, anchor: undefined },
      })
      return inner.includes(tag) ? inner : ` ${tag}${inner}`
    }
    if (!tag && isOwn && isBlock(node) && Object.keys(change.value).length > 0)
      return within(this.#block(change, node))
    const like = isBlock(node) ? '' : text.slice(node.start, node.end)
    if (!tag && node.kind === 'flow' && isContainer(change.value) && (isOwn || !this.#wasBlock(change)))
      return within([node.start, node.end, this.#flow.edit(change, { ...node, anchor: undefined })])

    const tail = this.#tail(
      isOwn ? { ...change, isCopy: node.kind === 'alias' } : change,
      mark,
      spaces(column),
      like,
      isOwn,
    )
    const keepsTag =
      !node.tag || (!tag && typeof change.value === typeof change.entry!.value && !isContainer(change.value))
    const isInline =
      ['scalar', 'flow', 'alias'].includes(node.kind) && keepsTag && !tail.lines && /^ [^&]/.test(tail.head)
    const comment = source.commentOf(entry)
    if (isInline && (comment || !tail.comment)) return within([node.start, node.end, tail.head.slice(1)])

    // What is left of a block that has lost all of its entries is the comments that belonged to none of them.
    const remains = isBlock(node)
      ? isOwn
        ? this.#remains(change, node)
        : ''
      : text.slice(lineEnd(text, node.end) + 1, end)
    const anchor =
      node.anchor && !change.entry!.isTaken && !tail.head.startsWith(' &') ? ` &${node.anchor}` : ''
    const own = change.entry!.isTaken && isContainer(change.entry!.value) ? '' : comment
    return (
      joinTail(mark, {
        ...tail,
        head: anchor + tail.head,
        comment: own + (tail.comment === own ? '' : tail.comment),
      }) + remains
    )
  }

  /** A value with nothing around it to follow. */
  print = (change: ValueEdit, mark: Mark, indent = ''): string =>
    joinTail(mark, this.#tail(change, mark, indent, ''))

  #wasBlock({ from }: ValueEdit): boolean {
    const entry = from && this.source.entryOf(from)
    return Boolean(entry && isBlock(entry.node))
  }

  #remains(change: ValueEdit, node: YamlNode): string {
    if (Object.keys(change.value).length > 0 || this.source.isCompact(node)) return ''
    return this.#block(change, node)[2].replace(/^\s+$/, '')
  }

  /** A new entry, as whole lines. */
  #entry(key: Key, change: ValueEdit, indent: string, like = ''): string {
    const { above = [], beside = '' } = (change.entry && this.source.locate(change.entry)) ?? {}
    const mark = typeof key === 'number' ? '-' : ':'
    const tail = this.#tail(change, mark, indent, like)
    const comment = tail.comment.trim() === beside ? tail.comment : (beside && ` ${beside}`) + tail.comment
    const name = mark === '-' ? '' : (bareKey(key, change, this.source.locate) ?? this.style.key(key))
    return (
      above.map((line) => `${indent}${line}\n`).join('') +
      indent +
      name +
      mark +
      joinTail(mark, { ...tail, comment })
    )
  }

  /** `isOwn` means that the value's old text has already been tried. */
  #tail(change: ValueEdit, mark: Mark, indent: string, like: string, isOwn = false): Tail {
    const { style } = this
    const { value } = change
    const carried = isOwn ? undefined : this.#carry(change, mark, indent)
    if (carried) return carried
    const below = style.below(mark, indent, value)
    if (!isContainer(value)) {
      const [header, lines = ''] = style.literal(value, like, below) ?? [style.scalar(value, like)]
      return { head: ` ${header}`, comment: '', lines }
    }
    const tag = style.tagOf(value)
    if (tag) {
      const inner = this.#tail(changeAt(change, tag), mark === '---' ? mark : ':', indent, '')
      return { ...inner, head: ` ${tag}${inner.head}` }
    }
    if (Object.keys(value).length === 0 || (/^[[{]/.test(like) && !this.#wasBlock(change)))
      return {
        head: ` ${this.#flow.print({ ...change, from: change.children ? undefined : change.from }, '', indent)}`,
        comment: '',
        lines: '',
      }
    const lines = childrenOf(change).map(([key, child]) =>
      this.#entry(key, change.isCopy ? { ...child, isCopy: true } : child, below),
    )
    return { head: '', comment: '', lines: lines.join('') }
  }

  /** The text that a value had elsewhere, edited and indented for its new place. */
  #carry(change: ValueEdit, mark: Mark, indent: string): Tail | undefined {
    const { source, style } = this
    const { from, value } = change
    const entry = from && source.entryOf(from)
    if (!entry) {
      const text = this.#flow.carry(change, indent)
      return text === undefined ? undefined : { head: ` ${text}`, comment: '', lines: '' }
    }
    if (entry.node.kind === 'empty' && value !== null) return undefined
    const whole = this.edit({ ...change, entry: from }, entry)
    // A value that leaves its tag is located in the same entry as the tag.
    const old =
      source.entryOf(from.parent ?? from)?.node.tag === from.key && from.parent
        ? whole.replace(` ${from.key}`, '')
        : whole
    const edited = style.carry(
      entry.mark === '---' && lineStart(this.#text, entry.markEnd) === entry.markEnd ? `\n${old}` : old,
      change,
    )
    if (edited === undefined) return undefined
    const tail = moveTail(edited, entry, indent, style.below(mark, indent, untagged(value, entry)))
    // A copied scalar may really be a different value that happens to be equal, so its comments are not copied.
    return change.isCopy && !isContainer(value) ? { ...tail, comment: '' } : tail
  }

  #block(change: ValueEdit, node: YamlNode): Splice {
    const [text, { source, style }] = [this.#text, this]
    const { scanner } = source
    const entries = scanner.entriesOf(node)
    const isCompact = source.isCompact(node)
    const tailSplice = (child: ValueEdit, entry: YamlEntry): Splice => [
      entry.markEnd,
      scanner.endOf(entry),
      this.edit(child, entry),
    ]
    const hasMerge = entries.some(({ key }) => key?.name === '<<')
    if (!hasMerge && keepsEntries(change)) {
      const region = [node.start, scanner.endOf(entries.at(-1)!)] as const
      const splices = entries.flatMap((entry, i) => {
        const child = change.children!.get(entry.key?.name ?? i)
        return child ? [tailSplice(child, entry)] : []
      })
      return [...region, spliced(text, region, splices)]
    }

    ensureRoom(entries.length * 600)
    const indent = spaces(entries[0]!.column)
    const [regions, staying]: [Region[], Set<unknown>] = [[], entriesTakenBy(change)]
    for (const entry of entries) {
      // The comments above a key stay when it is deleted, and go along when it moves to another map.
      const place = entry.key && change.from!.child(entry.key.name)
      const takesComments = !place || (place.hasMoved && !staying.has(place))
      const start = takesComments ? source.startOf(entry, regions.at(-1)?.[1]) : lineStart(text, entry.start)
      regions.push([isCompact && regions.length === 0 ? node.start : start, scanner.endOf(entry)])
    }
    const positions =
      node.kind === 'list'
        ? arrangeList(change)
        : arrangeMap(
            change,
            entries.map(({ key }) => key!.name),
            hasMerge
              ? style.inheritedBy(entries.map(({ start, key, node: value }) => ({ start, key, value })))
              : undefined,
          )
    const last = entries.at(-1)!.node
    const like =
      node.kind === 'list' && !isBlock(last) && last.kind !== 'literal'
        ? text.slice(last.start, last.end)
        : ''
    const chunks = positions.map(({ key, from, at, change: child }): Chunk => {
      if (from === undefined) return { at, text: this.#entry(key, child!, indent, like) }
      const entry = entries[from]!
      const splices = child ? [tailSplice(child, entry)] : []
      if (entry.key && key !== entry.key.name)
        splices.push([
          entry.key.start,
          entry.key.end,
          style.key(key, text.slice(entry.key.start, entry.key.end)),
        ])
      return { from, text: (isCompact && from === 0 ? indent : '') + spliced(text, regions[from]!, splices) }
    })
    const edited =
      node.kind === 'list' ? rearrangeList(text, regions, chunks) : rearrangeMap(text, regions, chunks)
    const compacted = /^\s*#/.test(edited) ? `\n${edited}` : edited.trimStart()
    return [regions[0]![0], regions.at(-1)![1], isCompact ? compacted : edited]
  }
}
