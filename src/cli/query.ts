import { errorLines, printable } from '../config/formatProblem.js'
import { looksLikeFormula } from '../formats/csv/formulas.js'
import { runQuery } from '../query/runQuery.js'
import type { FileQuery, QueryResult } from '../query/types.js'
import { attempt } from '../util/eventually.js'
import { pickAt } from '../util/keyPath.js'
import type { Untyped } from '../util/untyped.js'
import { isContainer, isPlain, toError } from '../util/values.js'
import { wrongCall, type Flags } from './arguments.js'
import { openWithFlags } from './project.js'

type Row = Record<string, unknown>

const FORMATS = { table: toTable, json: toJsonText, csv: toCsv }
const WIDEST_CELL = 60

function toJsonText(rows: readonly Row[]): string {
  return JSON.stringify(rows, null, 2)
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON()
  if (Array.isArray(value) && !value.some(isContainer)) return value.map(textOf).join(', ')
  return isContainer(value) ? JSON.stringify(value) : String(value ?? '')
}

function toTable(rows: readonly Row[], columns: readonly string[]): string {
  const cellOf = (value: unknown, i: number): string => {
    const text = [...printable(textOf(value).replace(/\s*\n\s*/g, ' '))]
    return i > 0 && text.length > WIDEST_CELL ? `${text.slice(0, WIDEST_CELL - 1).join('')}…` : text.join('')
  }
  const lines = [columns, ...rows.map((row) => columns.map((name) => row[name]))].map((line) =>
    line.map(cellOf),
  )
  const widths = columns.map((_, i) => lines.reduce((most, line) => Math.max(most, line[i]!.length), 0))
  return lines
    .map((line) =>
      line
        .map((cell, i) => cell.padEnd(widths[i]!))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}

function toCsv(rows: readonly Row[], columns: readonly string[]): string {
  function cellOf(value: unknown): string {
    const text = textOf(value)
    const safe = looksLikeFormula(text) ? `'${text}` : text
    // A spreadsheet may split at a semicolon or a tab too.
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe
  }
  return [columns, ...rows.map((row) => columns.map((name) => row[name]))]
    .map((line) => line.map(cellOf).join())
    .join('\n')
}

function queryOf(flags: Flags): FileQuery {
  const count = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : -1
  const where: Untyped = attempt(
    () => flags.where && JSON.parse(flags.where),
    (thrown) => {
      throw wrongCall(`--where must be JSON, such as '{"party":"Green"}': ${toError(thrown).message}.`)
    },
  )
  const { from, text, reverse } = flags
  return {
    from,
    where,
    text,
    reverse,
    sortBy: flags['sort-by']?.split(','),
    groupBy: flags['group-by'],
    offset: count(flags.offset),
    limit: count(flags.limit),
  }
}

function rowsOf({ files, groups }: QueryResult, flags: Flags): [rows: Row[], columns: string[]] {
  if (flags['group-by']) return [groups.map((group) => ({ ...group })), ['key', 'count']]
  const keys = files.flatMap(({ data }) => (isPlain(data) ? Object.keys(data) : []))
  const fields =
    flags.fields?.split(',').map((name) => name.trim()) ?? (flags.format === 'json' ? [] : [...new Set(keys)])
  if (fields.length === 0)
    return [files.map(({ path, data }) => ({ path: path.relative, data })), ['path', 'data']]
  // The first column is the file's own path.
  const nameOf = (field: string): string => (field === 'path' ? 'data.path' : field)
  const rows = files.map(({ path, data }) => ({
    path: path.relative,
    ...Object.fromEntries(fields.map((field) => [nameOf(field), pickAt(data, field)])),
  }))
  return [rows, ['path', ...fields.map(nameOf)]]
}

export async function run(named: string | undefined, flags: Flags): Promise<number> {
  const { format = 'table' } = flags
  if (!Object.hasOwn(FORMATS, format))
    throw wrongCall(`--format must be table, json or csv, but is "${format}".`)
  const query = queryOf(flags)
  const { dir, store } = await openWithFlags(named, flags, false)
  const result = await runQuery(store, query).finally(store.close)
  const errors = errorLines(dir, store.getState())
  for (const line of errors) console.error(line)
  console.log(FORMATS[format as keyof typeof FORMATS](...rowsOf(result, flags)))
  if (format === 'table' && !query.groupBy) console.error(`${result.files.length} of ${result.total} files.`)
  return errors.length > 0 ? 1 : 0
}
