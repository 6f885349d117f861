import type { FileRecord } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { useDraft } from '../edit/drafts'
import { useSchema } from '../edit/schema'
import { useWritten } from '../edit/written'
import { hasForm, SchemaForm } from '../form/SchemaForm'
import { isMap } from '../format'
import { CsvTable } from '../table/CsvTable'
import { DataTree } from './DataTree'
import { Marked, useFinder, useMarkInView } from './found'
import { imageUrl } from './imageUrl'
import { Rendered } from './Rendered'
import { useText } from './useText'
import { useWhole } from './useWhole'

export function FileView({ record }: { record: FileRecord }): ReactElement | null {
  const store = useStore()
  const failure = useWhole([record])
  const isFound = Boolean(useFinder())
  const { path, type, error, partial } = record
  if (type === 'unknown' && error?.code === 'SCHEMA') return <Data record={record} />
  if (type === 'unknown') return error && !isFound ? null : <PlainText record={record} />
  if (type === 'image') return <img className="picture" src={imageUrl(store, record)} alt={path.base} />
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

/** The form of a file that is still to be made, or has gone. */
export function NewFile({ path }: { path: string }): ReactElement | null {
  const { schema, isKnown } = useSchema(useDraft({ path, of: 'form' })?.like ?? path)
  // A file that named its own schema has taken that name with it. The typed fields are still shown.
  return isKnown ? (
    <SchemaForm path={path} record={undefined} schema={hasForm(schema) ? schema : {}} data={undefined} />
  ) : null
}

function Data({ record }: { record: FileRecord }): ReactElement | null {
  const { data, file } = useWritten(record)
  const { schema, isKnown } = useSchema(record.path.relative, record.error)
  if (/^\.[ct]sv$/i.test(record.path.ext) && Array.isArray(data))
    return <CsvTable record={record} rows={data} file={file} />
  if (file && hasForm(schema) && isMap(data ?? {}))
    return <SchemaForm path={file.path} record={record} schema={schema} data={data} />
  if (
    (record.type !== 'datafile' && !file && Object.keys(data ?? {}).length === 0) ||
    (hasForm(schema) && !file && !data)
  )
    return null
  return <DataTree value={data ?? record.content ?? null} file={isKnown ? file : undefined} />
}

function PlainText({ record }: { record: FileRecord }): ReactElement {
  const { text, cause } = useText(record)
  return (
    <div ref={useMarkInView()}>
      {text === undefined ? (
        <p className="muted">{cause}</p>
      ) : (
        <pre className="card code">
          <Marked text={text} />
        </pre>
      )}
    </div>
  )
}
