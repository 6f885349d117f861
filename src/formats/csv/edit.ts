import type { Untyped } from '../../util/untyped.js'
import { isPlain, isSameList, valueAt } from '../../util/values.js'
import { childrenOf } from '../edit/change.js'
import type { EditInput } from '../edit/input.js'
import { asWholeLines, type Region } from '../edit/lines.js'
import { planEdit } from '../edit/plan.js'
import { editRows } from '../edit/rows.js'
import { unwritable } from '../fault.js'
import { ensureRoom } from '../heap.js'
import { applySplices } from '../splice.js'
import { looksLikeFormula } from './formulas.js'
import type { TableRow } from './rows.js'
import { parseTable, type CsvOptions } from './table.js'

type Cells = readonly (string | undefined)[]

const regionOf = ({ starts, end }: TableRow): Region => [starts[0]!, end + 1]

function namesIn(rows: readonly object[]): Set<string> {
  const names = new Set<string>()
  for (const row of rows) for (const name in row) names.add(name)
  return names
}

/** Changes cells, rows and columns. A cell that keeps its value keeps its text. */
export function editTable(
  { text: whole, before = [], after, trace }: EditInput,
  preferred: string,
  options: CsvOptions,
): string {
  const isHeadless = options.headerRow === false
  if (!Array.isArray(after) || !after.every(isHeadless ? Array.isArray : isPlain))
    throw unwritable(`A table holds a list of ${isHeadless ? 'lists' : 'maps'} of text.`)
  const { root } = planEdit(before, after, trace)
  const [oldKeys, newKeys] = [before, after].map((rows) => (isHeadless ? new Set<string>() : namesIn(rows)))
  const mayChangeColumns = !isSameList([...oldKeys!].sort(), [...newKeys!].sort())
  if (mayChangeColumns) ensureRoom(before.length * (oldKeys!.size * 60 + 500))
  const changed = new Set(Array.from(root.children?.values() ?? [], ({ entry }) => entry?.key))

  return asWholeLines(whole, (text) => {
    const regions: Region[] = []
    // Cells are kept only of the rows that are written again.
    const rows = new Map<number, TableRow>()
    let [header, lastRow]: (TableRow | undefined)[] = []
    const { delimiter, names: oldNames = [] } = parseTable(text, preferred, options, (row) => {
      lastRow = row
      if (!header && !isHeadless) return void (header = row)
      if (mayChangeColumns || changed.has(regions.length)) rows.set(regions.length, row)
      regions.push(regionOf(row))
    })
    const written = ({ starts, end }: TableRow, i: number): string =>
      text.slice(starts[i], (starts[i + 1] ?? end + 1) - 1)

    function printCell(value: unknown, like: string): string {
      const cell = value instanceof Date ? value.toJSON() : value
      if (typeof cell !== 'string')
        throw unwritable(`A table holds only text, and ${JSON.stringify(cell)} is not. Give it as a string.`)
      if (!options.formulas && looksLikeFormula(cell))
        throw unwritable(
          `A spreadsheet would run ${JSON.stringify(cell.slice(0, 40))} as a formula. To allow that, use csv({ formulas: true }).`,
        )
      const [, space = '', quote] = (options.trim ? /^( *)(")?/ : /^( *)(")/).exec(like) ?? []
      // Another delimiter in a bare cell could change how the table is read.
      const needsQuotes =
        (options.trim && cell !== cell.trim()) ||
        cell.includes(delimiter) ||
        (delimiter === '\t' ? /\n|^ *"/ : /["\n;|\t]/).test(cell)
      return quote || needsQuotes ? `${space}"${cell.replaceAll('"', '""')}"` : space + cell
    }

    // Each column of the result, by the index that it had.
    const isGone = (name: string): boolean => after.length > 0 && oldKeys!.has(name) && !newKeys!.has(name)
    const fresh = [...newKeys!].filter((name) => !oldNames.includes(name))
    const columns: { name: string; from?: number }[] = oldNames.flatMap((name, from) => {
      const isRenamed = (next: string): boolean =>
        before.length === after.length &&
        before.every((row: unknown, i: number) => valueAt(row, [name]) === valueAt(after[i], [next]))
      if (!isGone(name)) return { name, from }
      const at = fresh.findIndex(isRenamed)
      return at < 0 ? [] : { name: fresh.splice(at, 1)[0]!, from }
    })
    columns.push(...fresh.map((name) => ({ name })))
    const hasSameColumns =
      isHeadless ||
      isSameList(
        columns.map(({ name }) => name),
        oldNames,
      )

    function printRow(cells: Cells, old: TableRow | undefined, like = old): string {
      const placeOf = (i: number): number | undefined => (isHeadless ? i : columns[i]?.from)
      // A column without a name or a value is in the text, and not in the data.
      const isUnread = (i: number): boolean =>
        !isHeadless && !oldKeys!.has(columns[i]!.name) && like?.cells[placeOf(i)!] === ''
      const texts = cells
        .slice(0, cells.findLastIndex((cell, i) => cell !== undefined || isUnread(i)) + 1)
        .map((cell = '', i) => {
          const from = placeOf(i)
          if (old && from !== undefined && old.cells[from] === cell) return written(old, from)
          return printCell(cell, like ? written(like, Math.min(from ?? Infinity, like.cells.length - 1)) : '')
        })
      const padding =
        old && !isHeadless
          ? old.cells.slice(oldNames.length).map((_cell, i) => written(old, oldNames.length + i))
          : []
      return `${[...texts, ...padding].join(delimiter)}\n`
    }

    const cellsOf = (row: Untyped): Cells =>
      isHeadless ? row : columns.map(({ name }) => valueAt(row, [name]) as string)
    const [headerStart, headerEnd] = header ? regionOf(header) : [text.length, text.length]
    const everyRow = hasSameColumns ? root : { ...root, children: new Map(childrenOf(root)) }
    const edited = editRows(text, regions, everyRow, headerEnd, ({ value }, from) => {
      const old = rows.get(from ?? -1)
      return printRow(cellsOf(value), old, old ?? lastRow)
    })
    const names = columns.map(({ name, from }) => (name === oldNames[from!] ? header!.cells[from!] : name))
    return hasSameColumns ? edited : applySplices(edited, [[headerStart, headerEnd, printRow(names, header)]])
  })
}
