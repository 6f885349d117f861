import type { Keys } from '../../editing/trace.js'
import { isPlain, type Plain } from '../../util/values.js'
import { childrenOf, type Place, type ValueEdit } from '../edit/change.js'
import { FlowEditor, type Dialect } from '../edit/flow.js'
import { isHugeInteger, numberText } from '../edit/numbers.js'
import { unwritable } from '../fault.js'
import type { TomlSource } from './source.js'
import { DOT } from './syntax.js'

const DATE =
  /^(?:\d{4}-\d\d-\d\d(?:[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:[Zz]|[+-]\d\d:\d\d)?)?|\d\d:\d\d(?::\d\d(?:\.\d+)?)?)$/

// eslint-disable-next-line no-control-regex
const fitsLiteral = (text: string): boolean => !/[\0-\x1f\x7f']/.test(text)
const basic = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f')

export const printKey = (key: string): string => (/^[\w-]+$/.test(key) ? key : basic(key))

const DIALECT: Dialect = {
  colon: ' = ',
  space: ' ',
  padding: ' ',
  key: printKey,
  canEnter: (items) => !items.some(({ key }) => key?.name.includes(DOT)),
  scalar(value, like) {
    if (value instanceof Date) return value.toJSON()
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

export const dotted = (keys: Keys): string =>
  keys
    .filter((key) => typeof key === 'string')
    .map(printKey)
    .join('.')
export const isTables = (value: unknown): value is Plain[] =>
  Array.isArray(value) && value.length > 0 && value.every(isPlain)

/** Writes new statements. A value from elsewhere in the file brings its text and its comments. */
export class TomlPrinter {
  readonly flow: FlowEditor

  constructor(private source: TomlSource) {
    this.flow = new FlowEditor(source.scanner, DIALECT, source.locate)
  }

  /** What was written in brackets stays so. */
  needsHeader = ({ value, from }: ValueEdit): boolean =>
    (isPlain(value) || isTables(value)) && !(from && this.source.locate(from)?.flow)

  /** `table` is the table that moves along with it, if one does. */
  pair(keys: Keys, change: ValueEdit, indent = '', table?: Place): string {
    const [above, beside] = this.#comments(change, indent, table)
    return `${above}${indent}${dotted(keys)} = ${this.flow.print(change, '', indent)}${beside}\n`
  }

  /** A table or a list of tables, each after a blank line. */
  tables(keys: Keys, change: ValueEdit, table?: Place): string {
    return isTables(change.value)
      ? childrenOf(change)
          .map(([, item]) => this.table(`[[${dotted(keys)}]]`, keys, item, change.from))
          .join('')
      : this.table(`[${dotted(keys)}]`, keys, change, table)
  }

  table(header: string, keys: Keys, change: ValueEdit, around?: Place): string {
    const children = childrenOf(change)
    const [above, beside] = this.#comments({ ...change, entry: change.entry ?? change.from }, '', around)
    const pairs = children
      .filter(([, child]) => !this.needsHeader(child))
      .map(([key, child]) => this.pair([key], child, '', change.from))
    const tables = children
      .filter(([, child]) => this.needsHeader(child))
      .map(([key, child]) => this.tables([...keys, key], child, change.from))
    const isImplied =
      header[1] !== '[' && pairs.length === 0 && tables.length > 0 && !(above + beside).includes('#')
    return (isImplied ? '' : `\n${above.trimStart()}${header}${beside}\n${pairs.join('')}`) + tables.join('')
  }

  #comments({ entry }: ValueEdit, indent: string, table: Place | undefined): [above: string, beside: string] {
    const { source } = this
    const { above = [], beside = '' } = (entry && source.locate(entry)) ?? {}
    const own = entry && entry.parent === table ? source.statementOf(entry) : undefined
    const before = own && source.statements[own.index - 1]
    // Inside a table that moves, all lines between two statements go along.
    const isInside =
      before && table?.parent && own.keys.slice(0, table.depth).every((key, i) => before.keys[i] === key)
    const lines = isInside
      ? source.text.slice(before.end, own.start)
      : above.map((line) => `${indent}${line}\n`).join('')
    return [lines, beside && ` ${beside}`]
  }
}
