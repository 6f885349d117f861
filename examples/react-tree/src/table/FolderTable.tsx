import type { FileRecord } from 'contexter-store/browser'
import { useMemo, useState, type ReactElement } from 'react'
import { CAN_EDIT } from '../edit/changes'
import { counted, isMap } from '../format'
import { Icon, iconOf } from '../Icon'
import { hashOf } from '../place'
import { useWhole } from '../preview/useWhole'
import { Cell, fieldOf } from './Cell'
import { Grid, type Column } from './Grid'
import { SetAll } from './SetAll'

const MOST_FIELDS = 60

const pathOf = ({ path }: FileRecord): string => path.relative

function nameColumn(folder: string, files: readonly FileRecord[]): Column<FileRecord> {
  const nameOf = ({ path }: FileRecord): string => path.relative.slice(folder.length).replace(/^\//, '')
  const longest = Math.max(...files.slice(0, 100).map((file) => nameOf(file).length))
  return {
    title: 'File',
    width: Math.min(380, Math.max(200, 56 + longest * 8)),
    valueOf: nameOf,
    show: (file) => (
      <a
        className="cell file"
        tabIndex={-1}
        title={nameOf(file)}
        href={hashOf({ selected: file.path.relative })}
      >
        <Icon name={iconOf(file)} />
        <span className="caption">{nameOf(file)}</span>
      </a>
    ),
  }
}

/** One row per file, and one column per field. A file's data is fetched when its row is needed. */
export function FolderTable({
  folder,
  files,
}: {
  folder: string
  files: readonly FileRecord[]
}): ReactElement {
  const [needed, setNeeded] = useState<readonly FileRecord[]>([])
  // The index has a page's front matter.
  const lacking = useMemo(
    () => needed.filter(({ type, partial }) => partial && type !== 'page' && type !== 'unknown'),
    [needed],
  )
  const failure = useWhole(lacking)

  const { columns, hidden } = useMemo(() => {
    const name = nameColumn(folder, files)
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
          label={`${field} of ${name.valueOf(file)}`}
          like={like}
        />
      )
      return { title: field, valueOf, show }
    })
    return { columns: [name, ...fields], hidden: samples.size - fields.length }
  }, [folder, files])

  return (
    <Grid
      rows={files}
      columns={columns}
      keyOf={pathOf}
      onNeed={setNeeded}
      actionsFor={(rows) =>
        CAN_EDIT && (
          <SetAll
            files={lacking.length > 0 ? [] : rows}
            fields={columns.slice(1).map(({ title }) => title)}
          />
        )
      }
    >
      {failure ? (
        <span className="refusal">{failure}</span>
      ) : (
        lacking.length > 0 && <span className="muted">Loading…</span>
      )}
      {hidden > 0 && <span className="muted">{counted(hidden, 'more field')} not shown</span>}
    </Grid>
  )
}
