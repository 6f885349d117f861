import type { FileQuery, FileRecord } from 'contexter-store/browser'
import { useQuery, useSelector } from 'contexter-store/react'
import { FileIcon } from 'contexter-store/tree'
import { useCallback, useDeferredValue, useMemo, useState, type ReactElement } from 'react'
import { inPlainWords } from '../edit/changes'
import { counted, globOf, isMap } from '../format'
import { hashOf, selectPlace } from '../place'
import { mayChange, rights } from '../rights'
import { Cell, fieldOf } from './Cell'
import { Grid, widthOf, type Column } from './Grid'
import { SetAll } from './SetAll'
import { MOST_VALUES, TableBar, valueIn } from './TableBar'

const MOST_FIELDS = 60
/** Rows are fetched in steps of this many, and the first of them give the columns their order and widths. */
const STEP = 20

const pathOf = ({ path }: FileRecord): string => path.relative

function nameColumn(folder: string, samples: readonly FileRecord[]): Column<FileRecord> {
  const nameOf = ({ path }: FileRecord): string => path.relative.slice(folder.length).replace(/^\//, '')
  return {
    title: 'File',
    width: Math.min(380, Math.max(200, ...samples.map((file) => 56 + nameOf(file).length * 8))),
    show: (file) => (
      <a
        className="cell file"
        tabIndex={-1}
        title={nameOf(file)}
        href={hashOf({ selected: file.path.relative })}
      >
        <FileIcon record={file} />
        <span className="caption">{nameOf(file)}</span>
      </a>
    ),
  }
}

function fieldColumn(field: string, folder: string, samples: readonly FileRecord[]): Column<FileRecord> {
  const valueOf = ({ data }: FileRecord): unknown => (isMap(data) ? fieldOf(data, field) : undefined)
  const values = samples.map(valueOf)
  return {
    title: field,
    field,
    width: widthOf(field, values),
    show: (file) => (
      <Cell
        value={valueOf(file)}
        file={mayChange(file) && isMap(file.data) ? { path: file.path.relative } : undefined}
        keys={[field]}
        label={`${field} of ${file.path.relative.slice(folder.length).replace(/^\//, '')}`}
        like={values.find((value) => value !== undefined && value !== null)}
      />
    ),
  }
}

/** One row per file, and one column per field. It runs on queries, so only the rows in view are fetched. */
export function FolderTable({ folder }: { folder: string }): ReactElement {
  const { sort, order, text = '', field, value, subfolders } = useDeferredValue(useSelector(selectPlace))
  const all: FileQuery = {
    from: globOf(folder) + (subfolders ? '**' : '*'),
    types: ['page', 'datafile', 'stylesheet', 'unknown'],
  }
  const withText: FileQuery = { ...all, text: text.trim(), pathsBelow: folder }
  const matches: FileQuery = {
    ...withText,
    where: field && value ? { [field]: { $eq: valueIn(value) } } : undefined,
  }
  const [range, setRange] = useState({ offset: 0, limit: 2 * STEP })
  const onRange = useCallback((first: number, last: number) => {
    const offset = Math.floor(first / STEP) * STEP
    setRange({ offset, limit: Math.max(2, Math.ceil((last + 1 - offset) / STEP)) * STEP })
  }, [])

  const whole = useQuery({ ...all, keys: true, limit: STEP })
  const page = useQuery({
    ...matches,
    ...range,
    sortBy: sort ? { key: sort, as: 'auto' } : undefined,
    reverse: Boolean(order),
  })
  const { groups } = useQuery(
    field ? { ...withText, groupBy: field, groupLimit: MOST_VALUES, limit: 0 } : { from: [], limit: 0 },
  )
  // While the next rows are on their way, `page` still has the last ones.
  const [offset, setOffset] = useState(0)
  if (!page.pending && offset !== range.offset) setOffset(range.offset)

  const fields = useMemo(() => {
    const common = (whole.keys ?? []).slice(0, MOST_FIELDS).map(({ key }) => key)
    const written = whole.files.flatMap(({ data }) => (isMap(data) ? Object.keys(data) : []))
    return [...new Set([...written.filter((name) => common.includes(name)), ...common])]
  }, [whole.keys, whole.files])
  const columns = useMemo(
    () => [nameColumn(folder, whole.files), ...fields.map((name) => fieldColumn(name, folder, whole.files))],
    [folder, fields, whole.files],
  )
  const [hidden, error] = [(whole.keys?.length ?? 0) - fields.length, page.error ?? whole.error]

  return (
    <div className="card grid">
      <TableBar fields={fields} groups={groups} shown={page.total} total={whole.total}>
        {error ? (
          <span className="refusal">The rows cannot be fetched. {inPlainWords(error)}</span>
        ) : (
          page.pending && <span className="muted">Loading…</span>
        )}
        {hidden > 0 && <span className="muted">{counted(hidden, 'more field')} not shown</span>}
        {rights.edit && (
          <SetAll query={matches} isDisabled={page.total === 0 || page.pending} fields={fields} />
        )}
      </TableBar>
      <Grid
        count={page.total}
        rowAt={(i) => page.files[i - offset]}
        keyOf={pathOf}
        columns={columns}
        sortedAs={page.sortedAs}
        onRange={onRange}
      />
    </div>
  )
}
