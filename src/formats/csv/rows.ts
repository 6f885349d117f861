/** One row, and where it lies in the text. */
export interface TableRow {
  readonly cells: string[]
  /** Where each cell starts, with its quote if it has one. */
  readonly starts: number[]
  /** Where its line end is. */
  readonly end: number
}

/** Reads a table row by row. No library reports each cell's offset, or can treat a stray quote in a TSV as text. */
export class RowReader {
  /** The number of cells that a row should have, once the header is known. */
  width = 0
  /** Where a quote was opened and not closed properly. In tab-separated text that is just a character. */
  strayAt: number | undefined
  /** Where a quote may or may not have joined several lines into one cell. */
  ambiguousAt: number | undefined
  /** Whether any quotes held a delimiter, a line end or a quote, which shows that the writer knew quoting. */
  needsQuotes = false
  /** The next delimiter, kept so that a table without any is not searched to its end for each row. */
  #delimiterAt = -1

  constructor(
    private text: string,
    private delimiter: string,
    private at = 0,
    private knowsQuotes = true,
  ) {}

  next(): TableRow | undefined {
    const { text } = this
    if (this.at >= text.length) return undefined
    const cells: string[] = []
    const starts: number[] = []
    let lineEnd = this.#find('\n', this.at)
    for (let end = -1; end < lineEnd; this.at = end + 1) {
      starts.push(this.at)
      const quoted = this.knowsQuotes ? this.#quoted(starts[0]!, lineEnd) : undefined
      if (this.#delimiterAt < this.at) this.#delimiterAt = this.#find(this.delimiter, this.at)
      end = quoted?.end ?? Math.min(this.#delimiterAt, lineEnd)
      cells.push(quoted?.cell ?? text.slice(this.at, end))
      if (end > lineEnd) lineEnd = this.#find('\n', end)
    }
    if (
      this.delimiter === '\t' &&
      cells.length !== this.width &&
      this.width > 0 &&
      cells.some((cell) => cell.includes('\n') && cell.includes('\t'))
    )
      this.ambiguousAt ??= starts[0]
    return { cells, starts, end: lineEnd }
  }

  #find(wanted: string, from: number): number {
    const at = this.text.indexOf(wanted, from)
    return at < 0 ? this.text.length : at
  }

  #skipSpaces(at: number): number {
    while (this.text[at] === ' ' && this.delimiter !== ' ') at++
    return at
  }

  #quoted(rowStart: number, lineEnd: number): { cell: string; end: number } | undefined {
    const { text, delimiter } = this
    const open = this.#skipSpaces(this.at)
    if (text[open] !== '"') return undefined
    let close = this.#find('"', open + 1)
    while (text[close + 1] === '"') close = this.#find('"', close + 2)
    const end = this.#skipSpaces(close + 1)
    if (close === text.length || (end < text.length && text[end] !== delimiter && text[end] !== '\n')) {
      if (open === this.at) this.strayAt ??= open
      return undefined
    }
    // After a space, quotes count only in a row that quotes its first cell too, or on one line of a CSV.
    const inner = text.slice(open + 1, close)
    if (open > this.at && text[this.#skipSpaces(rowStart)] !== '"' && (close > lineEnd || delimiter === '\t'))
      return undefined
    if (close > lineEnd && delimiter === '\t' && !this.needsQuotes && this.#areRows(rowStart, end)) {
      this.ambiguousAt ??= open
      if (this.width > 1) return undefined
    }
    this.needsQuotes ||= close > lineEnd || inner.includes(delimiter) || inner.includes('"')
    return { cell: inner.includes('"') ? inner.replaceAll('""', '"') : inner, end }
  }

  /** Whether each of these lines has a full row of cells, as it would if its quotes were only inch marks or typos. */
  #areRows(start: number, end: number): boolean {
    const lines = this.text.slice(start, this.#find('\n', end)).split('\n')
    return lines.every((line) => line === '' || line.split('\t').length === this.width)
  }
}

export const isBlank = (cells: readonly string[]): boolean => cells.every((cell) => cell.trim() === '')
