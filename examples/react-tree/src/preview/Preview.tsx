import type { FileError, FileRecord } from 'contexter-store/browser'
import { useSelector } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { fileUrl, formatBytes } from '../format'
import { Icon, iconOf, isTable } from '../Icon'
import { DataTree } from './DataTree'
import { ErrorView } from './ErrorView'
import { FolderView } from './FolderView'
import { Rendered } from './Rendered'
import { Table } from './Table'

export function Preview({ path }: { path: string }): ReactElement {
  // In a mirror, a record's key is its relative path.
  const record = useSelector(({ files }) => files.get(path) ?? files.get('/')!)
  const { relative, dir, base } = record.path
  const dimensions = record.type === 'image' && record.data.dimensions
  return (
    <main>
      <div className="heading">
        <Icon name={iconOf(record)} />
        <h2>
          {dir !== '/' && <span className="muted">{dir.slice(1)}/</span>}
          {base || 'Overview'}
        </h2>
        {record.stats && (
          <p className="muted facts">
            <span>{record.type}</span>
            {dimensions && <span>{`${dimensions.width} × ${dimensions.height}`}</span>}
            <span>{formatBytes(record.stats.size)}</span>
            <span>
              {new Date(record.stats.mtimeMs).toLocaleString(undefined, {
                dateStyle: 'medium',
                timeStyle: 'short',
              })}
            </span>
          </p>
        )}
      </div>
      <section key={relative} className="content" aria-label="Preview" tabIndex={0}>
        {record.error && <ErrorView record={record} error={record.error} />}
        {(record.warnings as FileError[] | undefined)?.map(({ message }) => (
          <p key={message} className="card">
            <strong>Warning</strong> {message}
          </p>
        ))}
        <Body record={record} />
      </section>
    </main>
  )
}

function Body({ record }: { record: FileRecord }): ReactElement | null {
  const { path, type, data, stats, error } = record
  if (record.kind === 'directory') return <FolderView path={path.relative} />
  if (type === 'unknown') return error ? null : <p className="muted">No plugin reads this kind of file.</p>
  if (type === 'image')
    return <img className="picture" src={`${fileUrl(path.relative)}?${stats!.mtimeMs}`} alt={path.base} />
  if (isTable(record) && Array.isArray(data)) return <Table rows={data} />
  if (type !== 'page' && type !== 'stylesheet') return <DataTree value={data ?? record.content ?? null} />
  return (
    <>
      {Object.keys(data ?? {}).length > 0 && <DataTree value={data} />}
      <Rendered record={record} />
    </>
  )
}
