import { isCollection, isMap, parseAllDocuments, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml'
import { quietly } from '../../store/eventually.js'
import type { Untyped } from '../../store/types.js'
import { isPlain, isSameData, isSameList } from '../../store/values.js'
import { editFlow } from '../edit/flow.js'
import {
  asWholeLines,
  lineEnd,
  lineStart,
  rearrange,
  rearrangeList,
  spliced,
  withCommentsAbove,
  type Chunk,
  type Region,
} from '../edit/lines.js'
import { matchItems, matchKeys } from '../edit/match.js'
import { movedSpelling } from '../edit/spellings.js'
import type { Limits } from '../limits.js'
import { applySplices, type Splice } from '../splice.js'
import { parseYaml } from './parse.js'
import { Printer } from './print.js'
import {
  blockItems,
  flowSyntax,
  isBlock,
  isBlockScalar,
  itemEnd,
  scalarsOf,
  valueEnd,
  type BlockItem,
} from './syntax.js'

const COMMENT = /[ \t]+#.*/

const hasSameKind = (node: ParsedNode, after: unknown): boolean =>
  (isMap(node) ? isPlain(after) : Array.isArray(after)) && Object.keys(after!).length > 0

/** Finds the splices that turn one value of a text into another. */
class Editor {
  constructor(
    private text: string,
    private printer: Printer,
  ) {}

  document(node: ParsedNode | null, end: number, before: unknown, after: unknown): Splice[] {
    const { text, printer } = this
    if (isSameData(before, after)) return []
    if (!node || node.range[0] === node.range[1]) return [[end, end, printer.document(after)]]
    if (isBlock(node) && hasSameKind(node, after) && !node.tag) return [this.#block(node, before, after)]
    const [start, stop] = node.range
    if (isCollection(node) && node.flow)
      return [[start, stop, editFlow(text, flowSyntax(text, node, true), before, after, printer.flow)]]
    const last = isBlock(node)
      ? itemEnd(text, blockItems(text, node).at(-1)!) - 1
      : text[stop - 1] === '\n'
        ? stop - 1
        : stop
    const printed = printer.document(after).slice(0, -1)
    return [[start, last, start > lineStart(text, start) ? `\n${printed}` : printed]]
  }

  /** The text of a scalar or a flow collection. */
  #styleOf(node: ParsedNode | null): string {
    return !node || isBlock(node) ? '' : this.text.slice(node.range[0], node.range[1])
  }

  #value(item: BlockItem, before: Untyped, after: Untyped): Splice[] {
    const { text, printer } = this
    const { node, mark, markEnd, indent } = item
    if (isSameData(before, after)) return []
    // `!Ref a` is read as `{ '!Ref': 'a' }`.
    const tag = node?.tag?.startsWith('!') ? node.tag : undefined
    const keepsTag = tag
      ? isPlain(after) && isSameList(Object.keys(after), [tag])
      : typeof before === typeof after && Array.isArray(before) === Array.isArray(after)
    if (tag && keepsTag) [before, after] = [before[tag], after[tag]]
    const mayStay = node && (keepsTag || !node.tag)
    if (mayStay && isBlock(node) && hasSameKind(node, after)) return [this.#block(node, before, after)]

    const like = this.#styleOf(node)
    const [start, end] = like ? node!.range : [markEnd, markEnd]
    if (mayStay && isCollection(node) && node.flow && typeof after === 'object' && after)
      return [[start, end, editFlow(text, flowSyntax(text, node, true), before, after, printer.flow)]]
    const inline = printer.inline(after, like)
    if (mayStay && like && !isBlockScalar(node) && inline !== undefined) return [[start, end, inline]]

    const stop = valueEnd(text, item)
    const head = text.slice(
      markEnd,
      Math.min(
        lineEnd(text, markEnd),
        node && (like || isBlock(node)) && !isBlockScalar(node) ? node.range[0] : Infinity,
      ),
    )
    const comment =
      (COMMENT.exec(head)?.[0] ?? '') +
      (like && !isBlockScalar(node) ? (COMMENT.exec(text.slice(end, stop))?.[0] ?? '') : '')
    const properties = (node?.anchor ? ` &${node.anchor}` : '') + (tag && keepsTag ? ` ${tag}` : '')
    return [
      [markEnd, stop, properties + printer.after(properties ? ':' : mark, after, indent, like, comment)],
    ]
  }

  #block(node: YAMLMap.Parsed | YAMLSeq.Parsed, before: Untyped, after: Untyped): Splice {
    const { text, printer } = this
    const items = blockItems(text, node)
    const { start, indent } = items[0]!
    // As in `- a: 1`, where the first item shares its line with a dash.
    const isCompact = text.slice(lineStart(text, start), start).trim() !== ''
    const regions: Region[] = []
    for (const item of items) {
      const line = lineStart(text, item.start)
      const limit = regions.at(-1)?.[1] ?? 0
      regions.push([
        isCompact && limit === 0 ? start : item.key ? line : withCommentsAbove(text, line, limit),
        itemEnd(text, item),
      ])
    }
    const kept = (from: number, splices: Splice[]): Chunk => ({
      from,
      text: (isCompact && from === 0 ? indent : '') + spliced(text, regions[from]!, splices),
    })

    let edited: string
    if (Array.isArray(after)) {
      const like = this.#styleOf(items.at(-1)!.node).replace(/^[|>]/, '')
      const chunks = matchItems(before, after).map((from, i) =>
        from === undefined
          ? { text: printer.block([after[i]], indent, like) }
          : kept(from, this.#value(items[from]!, before[from], after[i])),
      )
      edited = rearrangeList(text, regions, chunks)
    } else {
      const { successorOf, added } = matchKeys(
        before,
        after,
        items.map(({ key }) => key!.name),
      )
      const chunks = items.flatMap((item, from) => {
        const { name, start: keyStart, end: keyEnd } = item.key!
        const next = successorOf(name)
        if (next === undefined) return []
        return kept(
          from,
          next === name
            ? this.#value(item, before[name], after[name])
            : [[keyStart, keyEnd, printer.key(next, text.slice(keyStart, keyEnd))]],
        )
      })
      const additions = added.map((key) => printer.block({ [key]: after[key] }, indent))
      edited = rearrange(text, regions, chunks) + additions.join('')
    }
    return [regions[0]![0], regions.at(-1)![1], isCompact ? edited.replace(/^ +/, '') : edited]
  }
}

function editDocuments(text: string, before: Untyped, after: unknown, isCautious: boolean): string {
  const all = [
    ...parseAllDocuments(text, {
      keepSourceTokens: true,
      uniqueKeys: false,
      schema: 'core',
      logLevel: 'silent',
    }),
  ]
  const spelling = movedSpelling(before, after, () => all.flatMap((one) => scalarsOf(text, one)))
  const printer = new Printer(text, spelling, isCautious)
  const editor = new Editor(text, printer)
  const isEmpty = ({ contents }: (typeof all)[number]): boolean =>
    !contents || contents.range[0] === contents.range[1]
  const documents = all.slice(0, all.findLastIndex((one) => !isEmpty(one)) + 1 || 1)
  const starts = all.map(({ range }, i) => (i === 0 ? 0 : lineStart(text, range[0])))
  const regions = documents.map((_one, i): Region => [starts[i]!, starts[i + 1] ?? text.length])
  const edit = (i: number, from: unknown, to: unknown): Splice[] =>
    editor.document(documents[i]?.contents ?? null, regions[i]?.[1] ?? text.length, from, to)
  if (documents.length < 2) return applySplices(text, edit(0, before, after))

  if (!Array.isArray(after) || after.length < 2) return printer.document(after)
  const edited = matchItems(before, after).map((from, i) => {
    const own =
      from === undefined
        ? printer.document(after[i])
        : spliced(text, regions[from]!, edit(from, before[from], after[i]))
    return i === 0 || /^---(?:\s|$)/m.test(own) ? own : `---\n${own}`
  })
  return edited.join('') + text.slice(regions.at(-1)![1])
}

export async function editYaml(
  whole: string,
  before: unknown,
  after: unknown,
  limits: Limits,
): Promise<string> {
  const edit = (isCautious: boolean): Promise<string> =>
    asWholeLines(whole, (text) => editDocuments(text, before, after, isCautious))
  const edited = await edit(false)
  const isRight =
    !/[|>]-?(?: +#.*)?\n/.test(edited) || isSameData(await quietly(() => parseYaml(edited, limits)), after)
  return isRight ? edited : edit(true)
}
