import type { Keys } from '../../editing/trace.js'
import { isPlain } from '../../util/values.js'
import {
  arrangeList,
  arrangeMap,
  isUnchanged,
  keepsEntries,
  Place,
  type ValueEdit,
  type Key,
} from '../edit/change.js'
import { FlowScanner } from '../edit/flowSyntax.js'
import type { EditInput } from '../edit/input.js'
import { asWholeLines, indentAt, rearrangeList, spliced, type Region } from '../edit/lines.js'
import { warnOfLosses } from '../edit/losses.js'
import { planEdit } from '../edit/plan.js'
import { unwritable } from '../fault.js'
import { applySplices, type Splice } from '../splice.js'
import { dotted, isTables, printKey, TomlPrinter } from './print.js'
import { TomlSource } from './source.js'
import { keyRegion, TOML } from './syntax.js'

class TomlEditor {
  #printer: TomlPrinter
  /** New names for keys. They are kept apart, as the statements that have them may be removed or reordered too. */
  #renames: Splice[] = []

  constructor(private source: TomlSource) {
    this.#printer = new TomlPrinter(source)
  }

  edit(root: ValueEdit): string {
    const { text, statements } = this.source
    if (root.from === root.entry)
      return this.#apply([0, text.length], root.children ? this.#table([], root) : [])
    const printed = this.#printer.table('', [], { ...root, entry: new Place(undefined) })
    const start = statements[0] ? this.source.startOf(statements[0]) : text.length
    return applySplices(text, [[start, statements.at(-1)?.end ?? start, printed.trimStart()]])
  }

  #apply(region: Region, splices: readonly Splice[]): string {
    const isIn = (at: number, [start, end]: Region | Splice): boolean => at >= start && at < end
    const renames = this.#renames.filter(
      ([at]) => isIn(at, region) && !splices.some((splice) => isIn(at, splice)),
    )
    return spliced(this.source.text, region, [...splices, ...renames])
  }

  #tables(keys: Keys, change: ValueEdit): Splice[] {
    const { source } = this
    const edit = (item: ValueEdit | undefined, from: number): Splice[] =>
      item?.children ? this.#table([...keys, from], item) : []
    const isOwn = (item: ValueEdit | undefined): boolean => !item || item.from === item.entry
    if (keepsEntries(change) && [...change.children!.values()].every(isOwn))
      return [...change.children!].flatMap(([i, item]) => edit(item, i as number))

    const groups = [...source.groupsAt(change.from!).values()]
    const regions = groups.map((group): Region => [source.startOf(group[0]!), group.at(-1)!.end])
    const chunks = arrangeList(change).map(({ from, change: item }) => ({
      from,
      text:
        from !== undefined && isOwn(item)
          ? this.#apply(regions[from]!, edit(item, from))
          : this.#printer.table(`[[${dotted(keys)}]]`, keys, item!).slice(1),
    }))
    return [[regions[0]![0], regions.at(-1)![1], rearrangeList(source.text, regions, chunks, '\n')]]
  }

  /** Undefined where the value cannot be written in the statements that it had. */
  #entry(keys: Keys, change: ValueEdit): Splice[] | undefined {
    const { value, entry, from } = change
    const own = this.source.statementOf(entry!)
    const wasHeaded =
      from && this.source.statementsAt(from).some((one) => one.keys.length > from.depth || !one.value)
    if (own?.value && !wasHeaded)
      return [[own.value.start, own.value.end, this.#printer.flow.edit(change, own.value)]]
    if (from !== entry) return undefined
    if (isUnchanged(change)) return []
    if (isTables(value)) return this.#tables(keys, change)
    if (isPlain(value)) return Object.keys(value).length > 0 || own ? this.#table(keys, change) : undefined
    return undefined
  }

  /** `keys` lead to the table in the new file. */
  #table(keys: Keys, change: ValueEdit): Splice[] {
    const [{ source }, printer] = [this, this.#printer]
    const { text } = source
    const place = change.from!
    const depth = keys.length
    const statements = source.statementsAt(place)
    const groups = source.groupsAt(place)
    const names = [...groups.keys()] as string[]
    const splices: Splice[] = []
    const missing: [Key, ValueEdit][] = []
    const removed = new Set(names)
    for (const { key, from, change: child } of arrangeMap(change, names)) {
      const name = from === undefined ? undefined : names[from]!
      const renames = this.#renames.length
      for (const one of name === undefined || name === key ? [] : groups.get(name)!) {
        const region = keyRegion(text, one, depth)
        if (region) this.#renames.push([...region, printKey(key as string)])
      }
      const own = name === undefined ? undefined : child ? this.#entry([...keys, key], child) : []
      if (own) removed.delete(name!)
      else missing.push([key, child!])
      if (own) for (const splice of own) splices.push(splice)
      else this.#renames.length = renames
    }
    for (const name of removed) {
      const { hasMoved, isGone } = place.child(name)
      for (const region of source.regionsOf(groups.get(name)!, hasMoved || !isGone))
        splices.push([...region, ''])
    }

    // New pairs follow the table's last one. A table that only its children's headers imply gets a header.
    const last = statements.findLast(({ section }) => section <= depth)
    const isDotted = last !== undefined && last.section < depth
    const isTable = ([, child]: [Key, ValueEdit]): boolean => !isDotted && printer.needsHeader(child)
    const pairs = missing
      .filter((one) => !isTable(one))
      .map(([key, child]) =>
        printer.pair([...keys.slice(last?.section ?? depth), key], child, last && indentAt(text, last.start)),
      )
      .join('')
    const end = depth === 0 ? text.length : statements.at(-1)!.end
    if (pairs && last) splices.push([last.end, last.end, pairs])
    else if (pairs && depth > 0) splices.push([end, end, `\n[${dotted(keys)}]\n${pairs}`])
    else if (pairs) {
      const top = statements[0] ? source.startOf(statements[0]) : end
      splices.push([top, top, statements[0] ? `${pairs}\n` : pairs])
    }
    for (const [key, child] of missing.filter(isTable))
      splices.push([end, end, printer.tables([...keys, key], child)])
    return splices
  }
}

export function editToml({ text: whole, before = {}, after, trace, warn }: EditInput): string {
  if (!isPlain(after)) throw unwritable('TOML holds a map of fields.')
  const plan = planEdit(before, after, trace)
  return asWholeLines(whole, (text) => {
    const source = new TomlSource(text)
    const edited = new TomlEditor(source).edit(plan.root)
    const commentsIn = (one: string): Region[] => new FlowScanner(one, TOML).comments()
    warnOfLosses({ text, locate: source.locate, commentsIn }, plan, edited, warn)
    return text.startsWith('\n') ? edited : edited.replace(/^\n+/, '')
  })
}
