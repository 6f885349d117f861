import type { FileRecord } from 'contexter-store/browser'
import { useMemo, useState, type ReactElement } from 'react'
import { CAN_EDIT } from '../edit/changes'
import { counted, isMap } from '../format'
import { Icon, iconOf } from '../Icon'
import { hashOf } from '../place'
import { useWhole } from '../preview/useWhole'
import { Cell, fieldOf } from './Cell'
import { Grid, type Column } from './Grid'

const MOST_FIELDS = 60

const NAME: Column<FileRecord> = {
  title: 'File',
  width: 200,
  valueOf: ({ path }) => path.base,
  show: (file) => (
    <a className="cell file" tabIndex={-1} href={hashOf({ selected: file.path.relative })}>
      <Icon name={iconOf(file)} />
      <span className="caption">{file.path.base}</span>
    </a>
  ),
}

const nameOf = ({ path }: FileRecord): string => path.base

/** One row per file, and one column per field. A file's data is fetched when its row is needed. */
export function FolderTable({ files }: { files: readonly FileRecord[] }): ReactElement {
  const [needed, setNeeded] = useState<readonly FileRecord[]>([])
  // The index has a page's front matter.
  const lacking = useMemo(
    () => needed.filter(({ type, partial }) => partial && type !== 'page' && type !== 'unknown'),
    [needed],
  )
  const failure = useWhole(lacking)

  const { columns, hidden } = useMemo(() => {
    const samples = new Map<string, unknown>()
    for (const { data } of files)
      for (const [field, value] of isMap(data) ? Object.entries(data) : [])
        samples.set(field, samples.get(field) ?? value)
    const fields = [...samples].slice(0, MOST_FIELDS).map(([field, like]) => {
      const valueOf = ({ data }: FileRecord): unknown => (isMap(data) ? fieldOf(data, field) : undefined)
      const show = (file: FileRecord): ReactElement => (
        <Cell
          value={valueOf(file)}
          file={CAN_EDIT && isMap(file.data) ? { path: file.path.relative } : undefined}
          keys={[field]}
          label={`${field} of ${file.path.base}`}
          like={like}
        />
      )
      return { title: field, valueOf, show }
    })
    return { columns: [NAME, ...fields], hidden: samples.size - fields.length }
  }, [files])

  return (
    <Grid rows={files} columns={columns} keyOf={nameOf} onNeed={setNeeded}>
      {failure ? (
        <span className="refusal">{failure}</span>
      ) : (
        lacking.length > 0 && <span className="muted">Loading…</span>
      )}
      {hidden > 0 && <span className="muted">{counted(hidden, 'more field')} not shown</span>}
    </Grid>
  )
}
