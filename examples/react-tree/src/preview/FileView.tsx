import type { FileRecord } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { useWritten } from '../edit/written'
import { isTable } from '../Icon'
import { CsvTable } from '../table/CsvTable'
import { DataTree } from './DataTree'
import { Rendered } from './Rendered'
import { useText } from './useText'
import { useWhole } from './useWhole'

export function FileView({ record }: { record: FileRecord }): ReactElement | null {
  const store = useStore()
  const failure = useWhole([record])
  const { path, type, stats, error, partial } = record
  if (type === 'unknown') return error ? null : <PlainText record={record} />
  if (type === 'image')
    return <img className="picture" src={`${store.urlOf(path.relative)}?${stats!.mtimeMs}`} alt={path.base} />
  if (partial)
    return failure ? (
      <p className="refusal" role="alert">
        {failure}
      </p>
    ) : null
  return (
    <>
      {type !== 'stylesheet' && <Data record={record} />}
      {(type === 'page' || type === 'stylesheet') && <Rendered record={record} />}
    </>
  )
}

function Data({ record }: { record: FileRecord }): ReactElement | null {
  const { data, file } = useWritten(record)
  if (isTable(record) && Array.isArray(data)) return <CsvTable rows={data} file={file} />
  if (record.type === 'page' && !file && Object.keys(data ?? {}).length === 0) return null
  return <DataTree value={data ?? record.content ?? null} file={file} />
}

function PlainText({ record }: { record: FileRecord }): ReactElement | null {
  const text = useText(record)
  if (text === undefined) return null
  return text === null ? (
    <p className="muted">No plugin reads this kind of file.</p>
  ) : (
    <pre className="card code">{text}</pre>
  )
}
