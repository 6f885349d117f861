import type { FileRecord } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useEffect, useMemo, useState } from 'react'
import { keepAsking } from '../keepAsking'

const cellsOf = (line: string): string[] => {
  const delimiter = [',', ';', '\t', '|'].reduce((best, one) =>
    line.split(one).length > line.split(best).length ? one : best,
  )
  const cell = new RegExp(`(?:^|[${delimiter}])(?:"((?:[^"]|"")*)"|([^${delimiter}]*))`, 'g')
  return Array.from(line.matchAll(cell), ([, quoted, bare]) =>
    (quoted?.replaceAll('""', '"') ?? bare!).trim(),
  )
}

/**
 * A table's columns, in the file's order. Its rows tell that, unless there are none, or a name is a number: an object
 * lists those first. Then the header itself is read.
 */
export function useHeader({ path, stats }: FileRecord, rows: readonly unknown[]): (string | number)[] {
  const store = useStore()
  const names = useMemo(() => [...new Set(rows.flatMap((row) => Object.keys(row ?? {})))], [rows])
  const isHeadless = Array.isArray(rows[0])
  const needsHeader = !isHeadless && (rows.length === 0 || names.some((name) => /^\d+$/.test(name)))
  const [lines, setLines] = useState<string[][]>([])
  useEffect(() => {
    if (!needsHeader) return
    const show = ({ text = '' }): unknown =>
      setLines(
        text
          .slice(0, 100_000)
          .split('\n', 20)
          .filter((line) => line.trim() && !line.startsWith('sep='))
          .map(cellsOf),
      )
    return keepAsking(() => store.read(path.relative), show)
  }, [store, path.relative, stats, needsHeader])

  return useMemo(() => {
    if (!needsHeader) return isHeadless ? names.map(Number) : names
    if (rows.length === 0) return lines[0] ?? []
    const known = (line: string[]): number => line.filter((cell) => names.includes(cell)).length
    const header = lines.reduce((best, line) => (known(line) > known(best) ? line : best), [])
    const placeOf = (name: string): number => (header.includes(name) ? header.indexOf(name) : header.length)
    return names.toSorted((a, b) => placeOf(a) - placeOf(b))
  }, [needsHeader, isHeadless, names, lines, rows.length])
}
