import { isPlain, isSameData, type Plain } from '../../store/values.js'
import { editFlow, scalarsOf, type Dialect } from '../edit/flow.js'
import {
  asWholeLines,
  indentAt,
  rearrangeList,
  spliced,
  withCommentsAbove,
  type Region,
} from '../edit/lines.js'
import { matchItems, matchKeys } from '../edit/match.js'
import { movedSpelling } from '../edit/spellings.js'
import { unwritable } from '../fault.js'
import { applySplices, type Splice } from '../splice.js'
import { dialectOf, dotted, isTables, needsHeader, printKey, printPair, printTables } from './print.js'
import { statementsOf, syntaxOf, type Keys, type Statement } from './syntax.js'

/** The text that is edited, and how new values are written in it. */
interface Source {
  readonly text: string
  readonly dialect: Dialect
}

function groupAt(depth: number, statements: readonly Statement[]): Map<string | number, Statement[]> {
  const groups = new Map<string | number, Statement[]>()
  for (const one of statements)
    if (one.keys.length > depth && !groups.get(one.keys[depth]!)?.push(one))
      groups.set(one.keys[depth]!, [one])
  return groups
}

/** A table goes with the comments inside it. */
const removal = (statements: readonly Statement[]): Splice[] =>
  statements.map(({ index, start, end }, i) => [
    statements[i - 1]?.index === index - 1 ? statements[i - 1]!.end : start,
    end,
    '',
  ])

function editTables(
  source: Source,
  keys: Keys,
  statements: readonly Statement[],
  before: Plain[],
  after: Plain[],
): Splice[] {
  const { text, dialect } = source
  const groups = [...groupAt(keys.length, statements).values()]
  const regions = groups.map((group, i): Region => [
    withCommentsAbove(text, group[0]!.start, groups[i - 1]?.at(-1)!.end ?? 0),
    group.at(-1)!.end,
  ])
  const edit = (from: number, to: number): Splice[] =>
    editTable(source, [...keys, from], groups[from]!, before[from]!, after[to]!)
  const origins = matchItems(before, after)
  if (before.length === after.length && origins.every((from, i) => from === i))
    return origins.flatMap((_from, i) => edit(i, i))
  const chunks = origins.map((from, i) => ({
    from,
    text:
      from === undefined
        ? printTables(keys, [after[i]], dialect).slice(1)
        : spliced(text, regions[from]!, edit(from, i)),
  }))
  return [[regions[0]![0], regions.at(-1)![1], rearrangeList(text, regions, chunks, '\n')]]
}

/** `statements` are all that lie at or below the keys. */
function editTable(
  source: Source,
  keys: Keys,
  statements: readonly Statement[],
  before: Plain,
  after: Plain,
): Splice[] {
  const { text, dialect } = source
  const depth = keys.length
  const groups = groupAt(depth, statements) as Map<string, Statement[]>
  const { successorOf, added } = matchKeys(before, after, [...groups.keys()])
  const missing = [...added]
  const splices: Splice[] = []
  for (const [key, group] of groups) {
    const next = successorOf(key)
    const [old, value] = [before[key], next === undefined ? undefined : after[next]]
    const pair = group[0]!.keys.length === depth + 1 ? group[0]!.pair : undefined
    if (next === key && isSameData(old, value)) continue
    if (pair && next === key)
      splices.push([...pair.value.range, editFlow(text, syntaxOf(pair.value), old, value, dialect)])
    else if (next !== undefined && next !== key)
      splices.push(
        ...group.flatMap(({ places }): Splice[] =>
          places[depth] ? [[...places[depth], printKey(next)]] : [],
        ),
      )
    else if (next === key && isTables(old) && isTables(value))
      splices.push(...editTables(source, [...keys, key], group, old, value))
    else if (
      next === key &&
      isPlain(old) &&
      isPlain(value) &&
      (Object.keys(value).length > 0 || group.some((one) => one.keys.length === depth + 1))
    )
      splices.push(...editTable(source, [...keys, key], group, old, value))
    else if (isTables(old) && Array.isArray(value) && value.some(isPlain))
      throw unwritable(`[[${dotted([...keys, key])}]] is a list of tables, and can hold nothing else.`)
    else {
      splices.push(...removal(group))
      if (next !== undefined) missing.push(next)
    }
  }

  // New pairs follow the table's last one. A table that only its children's headers imply gets a header.
  const last = statements.findLast(({ section }) => section <= depth)
  const isDotted = last !== undefined && last.section < depth
  const tables = missing.filter((key) => !isDotted && needsHeader(after[key]))
  const pairs = missing
    .filter((key) => !tables.includes(key))
    .map((key) =>
      printPair(
        [...keys.slice(last?.section ?? depth), key],
        after[key],
        dialect,
        last && indentAt(text, last.start),
      ),
    )
    .join('')
  const end = depth === 0 ? text.length : statements.at(-1)!.end
  if (pairs && last) splices.push([last.end, last.end, pairs])
  else if (pairs && depth > 0) splices.push([end, end, `\n[${dotted(keys)}]\n${pairs}`])
  else if (pairs) {
    const top = statements[0] ? withCommentsAbove(text, statements[0].start, 0) : end
    splices.push([top, top, statements[0] ? `${pairs}\n` : pairs])
  }
  for (const key of tables) splices.push([end, end, printTables([...keys, key], after[key], dialect)])
  return splices
}

export async function editToml(whole: string, before: unknown, after: unknown): Promise<string> {
  if (!isPlain(after)) throw unwritable('TOML holds a map of fields.')
  const edited = await asWholeLines(whole, (text) => {
    const statements = statementsOf(text)
    const scalars = (): string[] =>
      statements.flatMap(({ pair }) => scalarsOf(text, pair && syntaxOf(pair.value)))
    const dialect = dialectOf(movedSpelling(before, after, scalars))
    return applySplices(text, editTable({ text, dialect }, [], statements, (before ?? {}) as Plain, after))
  })
  return whole === '' ? edited.trimStart() : edited
}
