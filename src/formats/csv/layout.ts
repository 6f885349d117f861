// Detects a table's delimiter and header. Each combination (a `Reading`) gets a cost, and the lowest wins.

import { isBlank, RowReader } from './rows.js'

export interface Layout {
  readonly delimiter: string
  /** The header's index among the rows, blank ones included. */
  readonly header: number
}

interface Reading extends Layout {
  readonly cost: number
  /** How many rows above the header it leaves out. */
  readonly dropped: number
  /** A full header on the first line, and every row as wide. */
  readonly isPlain: boolean
}

/** A row that is not blank. */
interface Line {
  readonly index: number
  readonly cells: readonly string[]
  /** Its text outside quotes. */
  readonly bare: readonly string[]
  readonly filled: number
  readonly isBroken: boolean
}

const DELIMITERS = [',', ';', '\t', '|']
const SAMPLE_ROWS = 60
const SAMPLE_CHARS = 200_000
const DEEPEST_HEADER = 30

/** The penalties and bonuses that make up a reading's cost. */
const COST = {
  otherDelimiter: 0.5,
  /** Times the share of rows with another delimiter, or half a bracket, left inside a cell. */
  leftover: 2.5,
  unsplitHeader: 4,
  error: 5,
  /** Times the share of rows that have only one cell; a third of it for other short rows. */
  shortRows: 3,
  emptyName: 0.9,
  valueAsName: 5,
  noRows: 2,
  // Dropping a row above the header costs more, the more it looks like part of the table.
  droppedComment: -2,
  droppedTitle: 1,
  droppedProse: 2.5,
  droppedNarrow: 3,
  /** Fewer names than the row below, as labels of column groups have. */
  droppedLabels: 4,
  droppedFull: 6,
  blankAboveHeader: -2,
  firstRowHasValues: -3,
  namesAboveValues: -3,
}
/** Two readings closer than this are both plausible. */
const CLOSE = 2

const YEAR = /^\s*(?:19|20)\d\d\s*$/
const VALUE =
  /^\s*(?:[-+(]?[$€£]?\d[\d.,:/ TZ+-]*[%)€]?|[-+]?\.\d+|[-+]?[\d.]+e[-+]?\d+|true|false)\s*$|\S@\S|:\/\//i
const isValue = (cell: string): boolean => VALUE.test(cell.slice(0, 100))
const isValueAsName = (cell: string): boolean => isValue(cell) && !YEAR.test(cell)
/** Cut at a comma in a sentence. */
const isSpaced = ({ bare }: Line): boolean => bare.slice(1).some((cell) => /^ \S/.test(cell))
const share = (lines: readonly Line[], test: (line: Line) => unknown): number =>
  lines.filter(test).length / (lines.length || 1)

/** A comma in a number or before a space belongs to its cell. */
const hasLeftover = ({ bare }: Line): boolean =>
  bare.some((cell) => /[;|\t]|,(?! )/.test(/^[-+\d.,\s%€$]+$/.test(cell) && !cell.includes('\t') ? '' : cell))
const hasHalfBracket = ({ bare }: Line): boolean =>
  bare.some((cell) => cell.includes('(') !== cell.includes(')'))

function sampleLines(text: string, start: number, delimiter: string): Line[] {
  const reader = new RowReader(text, delimiter, start)
  const lines: Line[] = []
  for (let index = 0, row; lines.length < SAMPLE_ROWS && (row = reader.next()); index++) {
    const { cells, starts, end } = row
    if (isBlank(cells)) continue
    const bare = cells.map((cell, i) =>
      /^ *"/.test(text.slice(starts[i], starts[i]! + 9)) && cell[0] !== '"' ? '' : cell.slice(0, 1000),
    )
    const isBroken = delimiter !== '\t' && reader.strayAt !== undefined
    lines.push({ index, cells, bare, filled: cells.filter((cell) => cell.trim() !== '').length, isBroken })
    if (end - start > SAMPLE_CHARS && lines.length > 3) break
  }
  return lines
}

function costOfDropping(line: Line, header: Line): number {
  const isComment = /^(?:#|\/\/) /.test(line.cells[0]!)
  const isProse = isSpaced(line) && !isSpaced(header)
  if (isComment && (isProse || line.filled === 1)) return COST.droppedComment
  if (line.filled === 1) return COST.droppedTitle
  if (isComment || isProse) return COST.droppedProse - (/\d{4}|:/.test(line.cells.join()) ? 1 : 0)
  if (line.filled <= header.filled / 2) return COST.droppedNarrow
  const hasGaps = line.filled < header.filled && line.cells.length === header.cells.length
  return hasGaps && line.cells[0] ? COST.droppedLabels : COST.droppedFull
}

function costOfPreamble(above: readonly Line[], header: Line, below: readonly Line[]): number {
  const costs = above.map((line) => costOfDropping(line, header))
  const isDoubleSpaced =
    below.length > 0 && [header, ...below].every(({ index }, i) => index === header.index + 2 * i)
  const isSetOff = above.at(-1)!.index < header.index - 1 && !isDoubleSpaced
  const extra = above.length - 1
  const dropping = isSetOff
    ? Math.max(...costs) + Math.min(1, 0.3 * extra) + COST.blankAboveHeader
    : costs.reduce((sum, cost) => sum + Math.max(0, cost) * 1.25, Math.min(0, ...costs) - 0.25)
  const wasNoHeader = above[0]!.filled > 1 && above[0]!.cells.some(isValueAsName) ? COST.firstRowHasValues : 0
  return (
    dropping +
    wasNoHeader +
    (header.cells.some(isValueAsName) ? COST.valueAsName : 0) +
    (below.length > 0 ? 0 : COST.noRows)
  )
}

function headsValues(name: string, column: number, below: readonly Line[]): boolean {
  const cells = below
    .slice(0, 3)
    .map((line) => line.cells[column] ?? '')
    .filter((cell) => cell.trim())
  return (
    name !== '' &&
    cells.length > 0 &&
    cells.every(YEAR.test(name) ? isValueAsName : isValue) &&
    !isValueAsName(name)
  )
}

function toReading(delimiter: string, lines: readonly Line[], at: number): Reading {
  const [above, header, below] = [lines.slice(0, at), lines[at]!, lines.slice(at + 1)]
  const names = header.cells.map((cell) => cell.trim())
  const table = [header, ...below]
  const isError = table.some(({ cells, isBroken }) => isBroken || !isBlank(cells.slice(names.length)))
  const unnamed = names.filter((name, i) => !name && below.some(({ cells }) => cells[i]?.trim())).length
  const cost =
    (at > 0 ? costOfPreamble(above, header, below) : 0) +
    (isError ? COST.error : 0) +
    COST.leftover * (share(table, hasLeftover) + (hasHalfBracket(header) ? 1 : 0)) +
    (names.length === 1 && hasLeftover(header) ? COST.unsplitHeader : 0) +
    COST.shortRows * share(below, ({ cells }) => cells.length === 1 && names.length > 1) +
    (COST.shortRows / 3) * share(below, ({ cells }) => cells.length > 1 && cells.length < names.length) +
    COST.emptyName * Math.min(3, unnamed - (names[0] || !unnamed ? 0 : 0.7)) +
    (names.length > 1 && names.some((name, i) => headsValues(name, i, below)) ? COST.namesAboveValues : 0)
  const isRegular = !isError && below.every(({ cells }) => cells.length === names.length)
  const isPlain = at === 0 && names.length > 1 && unnamed === 0 && isRegular && !isSpaced(header)
  return { delimiter, header: header.index, cost, dropped: at, isPlain }
}

const nameOfDelimiter = (delimiter: string): string => (delimiter === '\t' ? 'tabs' : `"${delimiter}"`)

const shapeOf = (cell: string): string =>
  /@|:\/\//.exec(cell)?.[0] ?? cell.trim().replace(/^[-+]/, '').replace(/\d+/g, '0')

/** It has values like those below them, and no name above values. Columns that are numbered in turn have a header. */
function looksLikeData([first, ...below]: readonly Line[]): boolean {
  const { cells } = first!
  const values = cells.filter(isValueAsName)
  if (values.length === cells.length) return true
  const isNumbered = values.length > 1 && values.every((cell, i) => +cell === +values[0]! + i)
  const isLikeBelow = (cell: string, i: number): boolean =>
    isValueAsName(cell) && below.slice(0, 3).some((line) => shapeOf(line.cells[i] ?? '') === shapeOf(cell))
  return !isNumbered && cells.some(isLikeBelow) && !cells.some((cell, i) => headsValues(cell, i, below))
}

/** `lines` are left out where the header is given. */
function describeAmbiguity(
  best: Reading,
  runnerUp: Reading | undefined,
  lines: readonly Line[] | undefined,
): string | undefined {
  const isClose = runnerUp && runnerUp.cost - best.cost < CLOSE
  if (isClose && runnerUp.delimiter !== best.delimiter)
    return `The table was split at ${nameOfDelimiter(best.delimiter)}, with row ${best.header + 1} as its header, but ${nameOfDelimiter(runnerUp.delimiter)} would fit too. Choose with csv({ delimiter, headerRow }).`
  if (isClose || (best.dropped > 0 && best.cost > 0))
    return `Row ${best.header + 1} was taken as the header${best.dropped > 0 ? ', and what is above it left out' : ''}, but it could be row ${(isClose ? runnerUp.header : lines![0]!.index) + 1}. Choose with csv({ headerRow }).`
  if (best.dropped === 0 && lines && looksLikeData(lines))
    return 'The first row was taken as the header, but it looks like data. Choose with csv({ headerRow: false }), or headerRow: 1.'
  return undefined
}

/** The most likely layout of the text from `start`, within what is `given`, and a warning if it is ambiguous. */
export function findLayout(
  text: string,
  start: number,
  preferred: string,
  given: Partial<Layout>,
): Layout & { ambiguity?: string } {
  const isPresent = (one: string): boolean =>
    one !== preferred && text.slice(start, start + SAMPLE_CHARS).includes(one)
  const delimiters = given.delimiter ? [given.delimiter] : [preferred, ...DELIMITERS.filter(isPresent)]
  const samples = new Map(delimiters.map((delimiter) => [delimiter, sampleLines(text, start, delimiter)]))
  let readings = [...samples].flatMap(([delimiter, lines], i) =>
    lines.slice(0, given.header === undefined ? DEEPEST_HEADER : undefined).flatMap((line, at) => {
      const isWanted = given.header === undefined ? at === 0 || line.filled > 1 : line.index === given.header
      if (!isWanted || (i > 0 && line.cells.length === 1)) return []
      const reading =
        given.header === undefined
          ? toReading(delimiter, lines, at)
          : toReading(delimiter, lines.slice(at), 0)
      return { ...reading, cost: reading.cost + (i > 0 ? COST.otherDelimiter : 0) }
    }),
  )
  // A plain table is ambiguous only if another reading is plain too, or if a blank line suggests a second header.
  const plain = new Set(readings.filter((one) => one.isPlain).map((one) => one.delimiter))
  const followsBlank = ({ delimiter, header }: Reading): boolean =>
    !samples.get(delimiter)!.some(({ index }) => index === header - 1)
  if (plain.size > 0)
    readings = readings.filter((one) => one.isPlain || (plain.has(one.delimiter) && followsBlank(one)))
  const [best, runnerUp] = readings.sort((a, b) => a.cost - b.cost)
  if (!best) return { delimiter: delimiters[0]!, header: given.header ?? 0 }
  const lines = samples.get(best.delimiter)!
  const ambiguity =
    lines.length > 1
      ? describeAmbiguity(best, runnerUp, given.header === undefined ? lines : undefined)
      : undefined
  return { delimiter: best.delimiter, header: best.header, ambiguity }
}
