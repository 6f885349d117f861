import type Papa from 'papaparse'
import { setOwn } from '../../store/values.js'
import { below, faultAt } from '../fault.js'

type Parse = typeof Papa.parse
type Row = readonly string[]

const DELIMITERS = ['|', ',', ';', '\t']
const SAMPLE_ROWS = 40
const NUMERIC = /^\s*[-+]?[\d.,]+%?\s*$/

const YEAR = /^(?:19|20)\d\d$/
/** An address, or the rest of a sentence that a comma has cut. */
const CONTENT = /@|:\/\/|^ /

const isBlank = (row: Row): boolean => row.every((cell) => cell.trim() === '')

/** One object per row, keyed by the header. Cells stay strings. */
export function parseTable(parse: Parse, whole: string, preferred: string): object[] {
  const declared = /^"?sep=(.)"?[,;\t]*(?:\n|$)/i.exec(whole)
  const text = whole.slice(declared?.[0].length ?? 0)
  const delimiter = declared?.[1] ?? findDelimiter(parse, text, preferred)
  try {
    return toObjects(readRows(parse, text, delimiter), text)
  } catch (thrown) {
    throw below(declared ? 1 : 0, thrown)
  }
}

/** The delimiter that gives the most rows one and the same number of cells. */
function findDelimiter(parse: Parse, text: string, preferred: string): string {
  let best = { delimiter: preferred, score: 0 }
  for (const delimiter of DELIMITERS) {
    const options = { delimiter, newline: '\n', preview: SAMPLE_ROWS } as const
    const sample = parse<Row>(text.slice(0, 100_000), options).data
    const rows = sample.filter((row) => !isBlank(row))
    // Another delimiter than the extension's must be in the header.
    if (delimiter !== preferred && (sample[findHeader(sample)]?.length ?? 0) < 2) continue
    const counts = new Map<number, number>()
    for (const { length } of rows) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1)
    for (const [width, count] of counts) {
      if (delimiter !== preferred && rows[0]!.length < 2 && count < Math.max(2, rows.length / 2)) continue
      // Ties go to rows that stay regular to the end, then to the delimiter that is rarer in text.
      const isRegular = rows.slice(-count).every((row) => row.length === width)
      const score = count + (isRegular ? 0.5 : 0) + DELIMITERS.indexOf(delimiter) / 10
      if (score > best.score) best = { delimiter, score }
    }
  }
  return best.delimiter
}

function readRows(
  parse: Parse,
  text: string,
  delimiter: string,
  quoteChar = '"',
): { rows: Row[]; starts: number[] } {
  const rows: Row[] = []
  const starts = [0]
  let broken = false
  parse<Row>(text, {
    delimiter,
    quoteChar,
    newline: '\n',
    step({ data, errors, meta }, parser) {
      broken ||= errors.length > 0
      if (broken) return parser.abort()
      rows.push(data)
      starts.push(meta.cursor)
    },
  })
  if (!broken) return { rows, starts }
  // Tab-separated files often know no quoting, and a quote is then just a character.
  if (delimiter === '\t' && quoteChar === '"') return readRows(parse, text, delimiter, '\0')
  throw faultAt(
    'PARSE',
    `Row ${rows.length + 1} has a quoted cell that is not closed properly.`,
    text,
    starts.at(-1)!,
  )
}

/** The first row that is not blank, unless lone cells stand above a wider row of names: those are a title. */
export function findHeader(rows: readonly Row[]): number {
  const isLone = (row: Row): boolean => row[0]?.trim() !== '' && isBlank(row.slice(1))
  const first = rows.findIndex((row) => !isBlank(row))
  const wide = rows.slice(0, SAMPLE_ROWS).findIndex((row) => !isBlank(row) && !isLone(row))
  if (wide <= first) return first
  const names = rows[wide]!.filter((cell) => cell.trim() !== '')
  const under = rows.slice(wide + 1, wide + SAMPLE_ROWS).filter((row) => !isBlank(row) && !isLone(row))
  if (names.length < 2) return first
  if (isBlank(rows[wide - 1]!) && !names.every((cell) => NUMERIC.test(cell) && !YEAR.test(cell))) return wide

  const readsAsNames = !names.some((cell) => CONTENT.test(cell) || (NUMERIC.test(cell) && !YEAR.test(cell)))
  const headsNumbers = under.some((row) => row.some((cell) => NUMERIC.test(cell) && !YEAR.test(cell)))
  // `name,` may as well be a header with one empty name, so there the rows below must tell.
  return readsAsNames && under.length > 0 && (headsNumbers || rows[first]!.length !== 2) ? wide : first
}

/** An empty name becomes `column_3`, and a repeated one `name_2`. */
function uniqueNames(header: Row): string[] {
  const written = new Set(header.map((cell) => cell.trim()))
  const taken = new Set<string>()
  const repeats = new Map<string, number>()
  return header.map((cell, index) => {
    const own = cell.trim()
    const base = own || `column_${index + 1}`
    let name = base
    while (taken.has(name) || (name !== own && written.has(name))) {
      repeats.set(base, (repeats.get(base) ?? 1) + 1)
      name = `${base}_${repeats.get(base)}`
    }
    taken.add(name)
    return name
  })
}

function toObjects({ rows, starts }: { rows: Row[]; starts: number[] }, text: string): object[] {
  const at = findHeader(rows)
  const header = rows[at] ?? []
  const names = uniqueNames(header)
  const isUsed = header.map((cell) => cell.trim() !== '')
  for (const row of rows.slice(at + 1)) row.forEach((cell, column) => (isUsed[column] ||= cell !== ''))

  const objects: object[] = []
  rows.forEach((row, index) => {
    if (index <= at || isBlank(row)) return
    if (row.length > names.length && !isBlank(row.slice(names.length))) {
      const message = `Row ${index + 1} has ${row.length} cells, but the header has ${names.length}.`
      throw faultAt('PARSE', message, text, starts[index]!)
    }
    const object = {}
    for (let i = 0; i < row.length && i < names.length; i++) if (isUsed[i]) setOwn(object, names[i]!, row[i])
    objects.push(object)
  })
  return objects
}
