import { rollup, selectGit, type FileRecord, type Row, type State } from 'contexter-store/browser'
import { useSelector } from 'contexter-store/react'
import type { ReactElement } from 'react'

const having = (...statuses: string[]): ReturnType<typeof rollup> =>
  rollup((file) => statuses.includes(file.git?.status))

const countRemoved = (state: State, path: string): number =>
  selectGit(state).removed.filter((one) => `${one}/`.startsWith(`${path}/`)).length

const MARKS = [
  { name: 'conflicted', letter: 'C', count: having('conflicted') },
  { name: 'modified', letter: 'M', count: having('modified') },
  { name: 'added', letter: 'A', count: having('added', 'untracked') },
  { name: 'removed', letter: 'D', count: countRemoved },
]

/** A letter for each state that a file has, or that any file in a folder has. */
export function GitMarks({ record: { kind, path } }: { record: FileRecord }): ReactElement[] {
  const counts = useSelector((state) => MARKS.map(({ count }) => count(state, path.relative)).join())
  return counts.split(',').flatMap((count, i) => {
    const { name, letter } = MARKS[i]!
    return count === '0' ? (
      []
    ) : (
      <span
        key={name}
        role="img"
        className={`git ${name}`}
        aria-label={kind === 'file' ? name : `${count} ${name}`}
      >
        {letter}
      </span>
    )
  })
}

/** A removed file has no record. It gets a stand-in, last in the nearest folder that is left. */
export function withRemoved(
  rows: readonly Row[],
  removed: readonly string[],
  files: State['files'],
  query: string,
): readonly Row[] {
  if (removed.length === 0) return rows
  const byFolder = new Map<string, FileRecord[]>()
  for (const relative of removed.filter((path) => !files.has(path) && path.toLowerCase().includes(query))) {
    let end = relative.lastIndexOf('/')
    while (end > 0 && !files.has(relative.slice(0, end))) end = relative.lastIndexOf('/', end - 1)
    const [dir, base] = [relative.slice(0, end) || '/', relative.slice(end + 1)]
    const path = { relative, full: relative, dir, base, name: base, ext: '' }
    if (!byFolder.has(dir)) byFolder.set(dir, [])
    byFolder.get(dir)!.push({ kind: 'file', type: 'removed', path, data: undefined, ui: {} })
  }

  const result: Row[] = []
  const open = ['/']
  function closeDownTo(depth: number): void {
    while (open.length > depth)
      for (const record of byFolder.get(open.pop()!) ?? []) result.push({ record, depth: open.length })
  }
  for (const row of rows) {
    closeDownTo(row.depth + 1)
    result.push(row)
    if (row.record.kind === 'directory' && (query || row.record.ui.open)) open.push(row.record.path.relative)
  }
  closeDownTo(0)
  return result
}
