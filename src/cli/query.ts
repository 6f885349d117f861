import { errorLines, printable } from '../config/formatProblem.js'
import { looksLikeFormula } from '../formats/csv/formulas.js'
import { runQuery } from '../query/runQuery.js'
import { selectQuery } from '../query/selectQuery.js'
import type { FileQuery, QueryResult, Where } from '../query/types.js'
import { sortValueOf } from '../selectors/sortBy.js'
import type { FileNode } from '../selectors/types.js'
import type { State } from '../store/state.js'
import { attempt } from '../util/eventually.js'
import { pickAt, toKeyPath } from '../util/keyPath.js'
import type { Untyped } from '../util/untyped.js'
import { isContainer, isPlain, toError } from '../util/values.js'
import { wrongCall, type Flags } from './arguments.js'
import { openWithFlags } from './project.js'

type Row = Record<string, unknown>

const FORMATS = { table: toTable, json: toJsonText, csv: toCsv }
const WIDEST_CELL = 60
const FOR_FILES = ['sort-by', 'reverse', 'offset', 'limit', 'fields'] as const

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
    return columns[i] !== 'path' && text.length > WIDEST_CELL
      ? `${text.slice(0, WIDEST_CELL - 1).join('')}…`
      : text.join('')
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

const listOf = (keys: string | undefined): string[] | undefined => keys?.split(',').map((key) => key.trim())

function queryOf(flags: Flags): FileQuery {
  const count = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : -1
  const conditions: Untyped[] = (flags.where ?? []).map((json) =>
    attempt(
      () => JSON.parse(json),
      (thrown) => {
        throw wrongCall(`--where must be JSON, such as '{"party":"Green"}': ${toError(thrown).message}.`)
      },
    ),
  )
  const { from, text, reverse } = flags
  const sortBy = listOf(flags['sort-by'])
  return {
    from,
    where: conditions.length > 1 ? { $and: conditions } : conditions[0],
    text,
    reverse,
    // Files are in the order of their paths where all else is equal, and no two paths are.
    sortBy: sortBy?.includes('path') ? sortBy.slice(0, sortBy.indexOf('path')) : sortBy,
    groupBy: flags['group-by'],
    offset: count(flags.offset),
    limit: count(flags.limit),
  }
}

/** The key paths in conditions that have been checked. */
const keysIn = (where: Where): string[] =>
  Object.entries(where).flatMap(([key, value]) =>
    ['$and', '$or', '$nor'].includes(key) ? (value as Where[]).flatMap(keysIn) : key,
  )

/** What is probably a mistake in the call: a glob without files, or a key that no file has. */
function hintsFor(
  state: State,
  { from, where = {}, sortBy = [], groupBy }: FileQuery,
  flags: Flags,
): string[] {
  const { files } = selectQuery(state, { from })
  if (files.length === 0)
    return from ? [`No file matches --from ${[from].flat().join(' ')}. A glob starts inside the folder.`] : []
  const unused = (keys: readonly string[], read: (file: FileNode, key: string) => unknown): string[] =>
    keys.filter((key) => !files.some((file) => [read(file, key)].flat().some((value) => value !== undefined)))
  const keys = new Set([
    ...unused([...keysIn(where), ...(groupBy ? [groupBy] : [])], (file, key) => toKeyPath(key)(file.data)),
    ...unused(sortBy as string[], sortValueOf),
    ...unused(listOf(flags.fields)?.filter((key) => key !== 'path') ?? [], fieldOf),
  ])
  const idle = groupBy ? FOR_FILES.filter((flag) => flags[flag] !== undefined) : []
  return [
    ...Array.from(keys, (key) => `No file has "${key}". A key starts inside a file's data.`),
    ...idle.map((flag) => `--${flag} has no effect with --group-by.`),
  ]
}

/** A key path into `data` or, failing that, into the record, as for a relation. */
function fieldOf(file: FileNode, path: string): unknown {
  const value = pickAt(file.data, path)
  return value !== undefined || /^(?:path|type|kind|error|ui|stats)\b/.test(path) ? value : pickAt(file, path)
}

function rowsOf({ files, groups }: QueryResult, flags: Flags): [rows: Row[], columns: string[]] {
  if (flags['group-by']) return [groups.map((group) => ({ ...group })), ['key', 'count']]
  const keys = files.flatMap(({ data }) => (isPlain(data) ? Object.keys(data) : []))
  // The first column is the file's own path, so a field of that name counts only where the data has one.
  const named = listOf(flags.fields)?.filter((field) => field !== 'path' || keys.includes('path'))
  const fields = named ?? (flags.format === 'json' ? [] : [...new Set(keys)])
  if (!named && fields.length === 0)
    return [files.map(({ path, data }) => ({ path: path.relative, data })), ['path', 'data']]
  const nameOf = (field: string): string => (field === 'path' ? 'data.path' : field)
  const rows = files.map((file) => ({
    path: file.path.relative,
    ...Object.fromEntries(
      fields.map((field) => [nameOf(field), flags.fields ? fieldOf(file, field) : pickAt(file.data, field)]),
    ),
  }))
  return [rows, ['path', ...fields.map(nameOf)]]
}

export async function run(named: string | undefined, flags: Flags): Promise<number> {
  const { format = flags.json ? 'json' : 'table' } = flags
  if (!Object.hasOwn(FORMATS, format))
    throw wrongCall(`--format must be table, json or csv, but is "${format}".`)
  const query = queryOf(flags)
  const { dir, store } = await openWithFlags(named, flags, false)
  const result = await runQuery(store, query).finally(store.close)
  const errors = errorLines(dir, store.getState())
  for (const line of [...errors, ...hintsFor(store.getState(), query, flags)]) console.error(printable(line))
  console.log(FORMATS[format as keyof typeof FORMATS](...rowsOf(result, { ...flags, format })))
  if (format === 'table' && !query.groupBy) console.error(`${result.files.length} of ${result.total} files.`)
  return errors.length > 0 ? 1 : 0
}
