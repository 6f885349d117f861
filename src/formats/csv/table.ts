import type { FileError } from '../../store/types.js'
import { setOwn } from '../../util/values.js'
import { Fault, faultAt, placeOf } from '../fault.js'
import { ALWAYS_FITS, ensureRoom, ensureRoomFor } from '../heap.js'
import { CODE_FENCE, fenceFault } from '../pasted.js'
import { findLayout } from './layout.js'
import { isBlank, RowReader, type TableRow } from './rows.js'

/** Options for CSV and TSV files. */
export interface CsvOptions {
  /** One character. By default it is found from the text. */
  delimiter?: string
  /** The row that has the names, counting from 1, blank rows too. With `false` there is none, and rows are arrays. */
  headerRow?: number | false
  /** Takes the spaces off both ends of each cell, as in `Ada, Leeds`. What is inside quotes stays. */
  trim?: boolean
  /** Lets an edit write a cell that a spreadsheet would run, such as `=1+1`. */
  formulas?: boolean
}

/** A table's rows, and how they were read. */
export interface Table {
  readonly data: object[]
  readonly warnings: FileError[]
  readonly delimiter: string
  /** By column; undefined for a table without a header. */
  readonly names: readonly string[] | undefined
}

/** An empty name becomes `column_3`, and a repeated one `name_2`. */
function uniqueNames(header: readonly string[]): string[] {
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

/** A column without a name is kept only if it holds something. */
function usedColumns(header: readonly string[], rows: RowReader): number[] {
  const isUsed = header.map((cell) => cell.trim() !== '')
  for (let row; isUsed.includes(false) && (row = rows.next());)
    row.cells.forEach((cell, i) => i < isUsed.length && (isUsed[i] ||= cell !== ''))
  return isUsed.flatMap((used, i) => (used ? i : []))
}

/** Returns a function that makes a row's object, at 8 bytes a cell. */
function rowMaker(
  names: readonly string[],
  columns: readonly number[],
): (cells: readonly string[]) => object {
  // V8 makes a hash table of an object that is given many keys, unless a living one has had the same keys defined.
  const layout = Object.fromEntries(columns.map((i) => [names[i], '']))
  const toRow = (cells: readonly string[]): object => {
    const row = {}
    for (const i of columns) if (i < cells.length) setOwn(row, names[i]!, cells[i])
    return row
  }
  return Object.assign(toRow, { layout })
}

function trimBareCells(text: string, { cells, starts }: TableRow): void {
  for (const [i, cell] of cells.entries())
    if (!/^ *"/.test(text.slice(starts[i], starts[i]! + 20))) cells[i] = cell.trim()
}

function tooLong(number: number, cells: number, names: number): string {
  const rowNames =
    cells === names + 1
      ? ' Or the rows start with names, as R writes them: then start the header with a delimiter.'
      : ''
  return `Row ${number} has ${cells} cells, but the header has ${names}. A cell that holds the delimiter needs quotes.${rowNames} If the header is another row, say so with csv({ headerRow }).`
}

/** Checks that the table will fit in the heap, by extrapolating from the rows read so far. */
function heapGuard(length: number): (at: number, bytes: number) => void {
  let [total, checkAt, forecastAt] = [0, 0, ALWAYS_FITS]
  return (at, bytes) => {
    total += bytes
    if (at < checkAt) return
    checkAt = at + ALWAYS_FITS / 4
    // Between estimates, check that the next batch of rows fits, in case they are larger than estimated.
    ensureRoom((total / at) * (at < forecastAt ? ALWAYS_FITS : length - at))
    if (at >= forecastAt) forecastAt = at + Math.max(ALWAYS_FITS, length / 16)
  }
}

/** Single characters and pairs are shared by V8, and a long cell only points into the text. */
function bytesOf(cells: readonly string[], width: number): number {
  let bytes = 56 + cells.length * (width > 1020 || cells.length < width ? 64 : 8)
  for (const { length } of cells) bytes += length < 3 ? 0 : length < 9 ? 24 : 32
  return bytes
}

/** One object per row, keyed by the header. Cells stay strings. With `onRow`, each row goes there instead, the header too. */
export function parseTable(
  text: string,
  preferred: string,
  options: CsvOptions,
  onRow?: (row: TableRow) => void,
): Table {
  if (CODE_FENCE.test(text.slice(0, 200))) throw fenceFault(text)
  // The first rows are read once for each delimiter, so check the memory for a huge row before that.
  ensureRoomFor(text.slice(0, endOfFirstLines(text)), { ',;\t|': 260 })
  const declared = /^"?sep=(.)"?[,;\t]*(?:\n|$)/i.exec(text)
  const start = declared?.[0].length ?? 0
  const { headerRow } = options
  const given = {
    delimiter: options.delimiter ?? declared?.[1],
    header: headerRow === undefined ? undefined : (headerRow || 1) - 1,
  }
  const { delimiter, header, ambiguity } = findLayout(text, start, preferred, given)

  function read(knowsQuotes: boolean): Table {
    const rows = new RowReader(text, delimiter, start, knowsQuotes)
    const guard = heapGuard(text.length)
    const data: object[] = []
    const warnings: FileError[] = []
    let names: string[] | undefined
    let toRow = (cells: readonly string[]): object => [...cells]
    for (let index = 0, row; (row = rows.next()); index++) {
      const { cells, starts, end } = row
      if (options.trim) trimBareCells(text, row)
      if (rows.strayAt !== undefined && delimiter !== '\t' && index >= header)
        throw faultAt(
          'PARSE',
          `Row ${index + 1} has a quoted cell that is not closed properly.`,
          text,
          starts[0]!,
        )
      if (index < header) rows.strayAt = undefined
      if (index === header && ambiguity)
        warnings.push({ code: 'TABLE', message: ambiguity, line: placeOf(text, starts[0]!).line })
      if (index === header) rows.width = cells.length
      if (index === header && headerRow !== false) {
        names = uniqueNames(cells)
        toRow = rowMaker(names, usedColumns(cells, new RowReader(text, delimiter, end + 1, knowsQuotes)))
      } else if (index < header || isBlank(cells)) continue
      else if (names && cells.length > names.length && !isBlank(cells.slice(names.length)))
        throw faultAt('PARSE', tooLong(index + 1, cells.length, names.length), text, starts[0]!)
      else if (!onRow) data.push(toRow(cells))
      if (onRow) onRow(row)
      else if (text.length > ALWAYS_FITS) guard(end, bytesOf(cells, names?.length ?? 0))
    }
    if (headerRow && !names && text.trim())
      throw new Fault('PARSE', `The table has no row ${headerRow}, which csv({ headerRow }) names.`)
    if (rows.ambiguousAt !== undefined) {
      const message =
        'This quote may be plain text, or open a cell of several lines. Check the rows; to be sure, quote the cell and double its own quotes.'
      warnings.push({ code: 'TABLE', message, ...placeOf(text, rows.ambiguousAt) })
    }
    return { data, warnings, delimiter, names }
  }

  if (delimiter !== '\t' || !text.includes('"')) return read(true)
  // Many tab-separated files use no quoting. A stray quote indicates that, unless other quotes were needed.
  const trial = new RowReader(text, delimiter, start)
  while (trial.next() && !trial.needsQuotes);
  return read(trial.strayAt === undefined || trial.needsQuotes)
}

/** Where the first few lines end. */
function endOfFirstLines(text: string): number {
  let end = 0
  for (let lines = 0; lines < 5 && end < text.length; lines++)
    end = text.indexOf('\n', end) + 1 || text.length
  return end
}
