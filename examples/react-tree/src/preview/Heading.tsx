import type { FileRecord } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import { FileIcon } from 'contexter-store/tree'
import type { ReactElement } from 'react'
import { ask } from '../edit/FileDialog'
import { counted, formatBytes } from '../format'
import { go } from '../place'
import { mayChange } from '../rights'
import { countChanged, countFiles } from '../status'

/** Whether a file's text can be edited. */
export const hasSource = (record: FileRecord | undefined): boolean =>
  record?.kind === 'file' && mayChange(record) && (record.type !== 'image' || /svg$/i.test(record.path.ext))

export function Heading({
  path,
  record,
  showsSource,
}: {
  path: string
  record?: FileRecord
  showsSource: boolean
}): ReactElement {
  const store = useStore()
  const [files, changed] = useSelector(
    (state) => [countFiles(state, path), countChanged(state, path)] as const,
  )
  const { kind, type, stats, data, git } = record ?? {}
  const cut = path.lastIndexOf('/') + 1
  const facts =
    kind === 'directory'
      ? [counted(files, 'file'), changed > 0 && `${changed.toLocaleString('en')} changed since opening`]
      : [
          type === 'unknown' ? undefined : type === 'datafile' ? 'data' : type,
          type === 'image' && data.dimensions && `${data.dimensions.width} × ${data.dimensions.height}`,
          stats && formatBytes(stats.size),
          git?.status !== 'unchanged' && git?.status,
          stats &&
            new Date(stats.mtimeMs).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
        ]
  return (
    <div className="heading">
      {record && <FileIcon record={record} />}
      <div className="title">
        <h2>
          {cut > 1 && <span className="muted">{path.slice(1, cut)}</span>}
          {path.slice(cut) || 'Overview'}
        </h2>
        <p className="muted facts">{facts.map((fact, i) => fact && <span key={i}>{fact}</span>)}</p>
      </div>
      {record && mayChange(record) && (
        <div className="actions">
          {hasSource(record) && (
            <button
              className="button"
              aria-pressed={showsSource}
              onClick={() => go(store, { selected: path, view: showsSource ? undefined : 'source' })}
            >
              Source
            </button>
          )}
          <button className="button" title="F2" onClick={() => ask(store, 'rename')}>
            Rename
          </button>
          <button className="button" title="Shift+F2" onClick={() => ask(store, 'move')}>
            Move
          </button>
          <button className="button" title="Delete, in the tree" onClick={() => ask(store, 'remove')}>
            Delete
          </button>
        </div>
      )}
    </div>
  )
}
