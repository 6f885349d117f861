import { getStaticTOMLValue, parseTOML, type AST } from 'toml-eslint-parser'
import { isSameData } from '../../store/drafts.js'
import { isPlain, type Plain } from '../../store/values.js'
import { editFlow, isHugeInteger, numberText, printFlow, type Dialect, type Syntax } from '../edit/flow.js'
import {
  asWholeLines,
  indentAt,
  lineEnd,
  lineStart,
  rearrangeList,
  spliced,
  withCommentsAbove,
  type Region,
} from '../edit/lines.js'
import { matchItems, matchKeys } from '../edit/match.js'
import { unwritable } from '../fault.js'
import { applySplices, type Splice } from '../splice.js'

type Keys = readonly (string | number)[]

/** A header, or a `key = value`, with its whole lines. */
interface Statement {
  readonly index: number
  readonly keys: Keys
  /** How many of the keys its header gives. */
  readonly section: number
  readonly start: number
  readonly end: number
  readonly pair?: AST.TOMLKeyValue
  /** Where each of its own keys is written, by depth. */
  readonly places: readonly (AST.Range | undefined)[]
}

const DATE =
  /^(?:\d{4}-\d\d-\d\d(?:[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:[Zz]|[+-]\d\d:\d\d)?)?|\d\d:\d\d(?::\d\d(?:\.\d+)?)?)$/

// eslint-disable-next-line no-control-regex
const fitsLiteral = (text: string): boolean => !/[\0-\x1f\x7f']/.test(text)
const basic = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f')

const dialect: Dialect = {
  colon: ' = ',
  space: ' ',
  padding: ' ',
  key: (key) => (/^[\w-]+$/.test(key) ? key : basic(key)),
  scalar(value, like) {
    if (value === null) throw unwritable('TOML has no null. Delete the key instead.')
    if (typeof value === 'number') {
      const number = numberText(value).replace('Infinity', 'inf').replace('NaN', 'nan')
      return /^-?\d+$/.test(number) && (number === '-0' || /^[-+]?\d[\d_]*[.e]/i.test(like))
        ? `${number}.0`
        : number
    }
    if (typeof value !== 'string' || isHugeInteger(value, like) || (DATE.test(like) && DATE.test(value)))
      return String(value)
    if (/^(?:"""|''')/.test(like) && value.includes('\n'))
      return `"""\n${value
        .split('\n')
        .map((line) => basic(line).slice(1, -1))
        .join('\n')}"""`
    return like[0] === "'" && fitsLiteral(value) ? `'${value}'` : basic(value)
  },
}

function syntaxOf(node: AST.TOMLContentNode): Syntax {
  const [start, end] = node.range
  if (node.type === 'TOMLArray')
    return { start, end, items: node.elements.map((one) => ({ start: one.range[0], value: syntaxOf(one) })) }
  if (node.type !== 'TOMLInlineTable' || node.body.some(({ key }) => key.keys.length > 1))
    return { start, end }
  const items = node.body.map(({ key, value }) => ({
    start: key.range[0],
    key: { name: getStaticTOMLValue(key)[0]!, end: key.range[1] },
    value: syntaxOf(value),
  }))
  return { start, end, items }
}

function statementsOf(text: string): Statement[] {
  const statements: Statement[] = []
  function add(section: Keys, key: AST.TOMLKey, pair?: AST.TOMLKeyValue): void {
    const [start, end] = (pair ?? key).range
    const own = key.keys.map(({ range }) => range)
    const keys = pair ? [...section, ...getStaticTOMLValue(pair.key)] : section
    const places = keys.map((name, depth) =>
      typeof name === 'number' || (pair && depth < section.length) ? undefined : own.shift(),
    )
    statements.push({
      places,
      index: statements.length,
      keys,
      section: section.length,
      start: lineStart(text, start!),
      end: lineEnd(text, end!) + 1,
      pair,
    })
  }
  for (const node of parseTOML(text, { tomlVersion: '1.1' }).body[0].body) {
    if (node.type === 'TOMLKeyValue') add([], node.key, node)
    else {
      add(node.resolvedKey, node.key)
      for (const pair of node.body) add(node.resolvedKey, pair.key, pair)
    }
  }
  return statements
}

const dotted = (keys: Keys): string =>
  keys
    .filter((key) => typeof key === 'string')
    .map((key) => dialect.key(key, ''))
    .join('.')
const isTables = (value: unknown): value is Plain[] =>
  Array.isArray(value) && value.length > 0 && value.every(isPlain)
const needsHeader = (value: unknown): boolean => isPlain(value) || isTables(value)
const printPair = (keys: Keys, value: unknown, indent = ''): string =>
  `${indent}${dotted(keys)} = ${printFlow(value, dialect)}\n`

/** A table or a list of tables, each after a blank line. */
function printTables(keys: Keys, value: unknown): string {
  const print = (header: string, table: Plain): string => {
    const entries = Object.entries(table)
    const pairs = entries.filter(([, one]) => !needsHeader(one)).map(([key, one]) => printPair([key], one))
    return `\n${header}\n${pairs.join('')}${entries
      .filter(([, one]) => needsHeader(one))
      .map(([key, one]) => printTables([...keys, key], one))
      .join('')}`
  }
  return isTables(value)
    ? value.map((table) => print(`[[${dotted(keys)}]]`, table)).join('')
    : print(`[${dotted(keys)}]`, value as Plain)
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
  text: string,
  keys: Keys,
  statements: readonly Statement[],
  before: Plain[],
  after: Plain[],
): Splice[] {
  const groups = [...groupAt(keys.length, statements).values()]
  const regions = groups.map((group, i): Region => [
    withCommentsAbove(text, group[0]!.start, groups[i - 1]?.at(-1)!.end ?? 0),
    group.at(-1)!.end,
  ])
  const edit = (from: number, to: number): Splice[] =>
    editTable(text, [...keys, from], groups[from]!, before[from]!, after[to]!)
  const origins = matchItems(before, after)
  if (before.length === after.length && origins.every((from, i) => from === i))
    return origins.flatMap((_from, i) => edit(i, i))
  const chunks = origins.map((from, i) => ({
    from,
    text:
      from === undefined
        ? printTables(keys, [after[i]]).slice(1)
        : spliced(text, regions[from]!, edit(from, i)),
  }))
  return [[regions[0]![0], regions.at(-1)![1], rearrangeList(text, regions, chunks, '\n')]]
}

/** `statements` are all that lie at or below the keys. */
function editTable(
  text: string,
  keys: Keys,
  statements: readonly Statement[],
  before: Plain,
  after: Plain,
): Splice[] {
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
          places[depth] ? [[...places[depth], dialect.key(next, '')]] : [],
        ),
      )
    else if (next === key && isTables(old) && isTables(value))
      splices.push(...editTables(text, [...keys, key], group, old, value))
    else if (
      next === key &&
      isPlain(old) &&
      isPlain(value) &&
      (Object.keys(value).length > 0 || group.some((one) => one.keys.length === depth + 1))
    )
      splices.push(...editTable(text, [...keys, key], group, old, value))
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
      printPair([...keys.slice(last?.section ?? depth), key], after[key], last && indentAt(text, last.start)),
    )
    .join('')
  const end = depth === 0 ? text.length : statements.at(-1)!.end
  if (pairs && last) splices.push([last.end, last.end, pairs])
  else if (pairs && depth > 0) splices.push([end, end, `\n[${dotted(keys)}]\n${pairs}`])
  else if (pairs) {
    const top = statements[0] ? withCommentsAbove(text, statements[0].start, 0) : end
    splices.push([top, top, statements[0] ? `${pairs}\n` : pairs])
  }
  for (const key of tables) splices.push([end, end, printTables([...keys, key], after[key])])
  return splices
}

export async function editToml(whole: string, before: unknown, after: unknown): Promise<string> {
  if (!isPlain(after)) throw unwritable('TOML holds a map of fields.')
  const edited = await asWholeLines(whole, (text) =>
    applySplices(text, editTable(text, [], statementsOf(text), (before ?? {}) as Plain, after)),
  )
  return whole === '' ? edited.trimStart() : edited
}
