import type { FileRecord } from 'contexter-store/browser'
import { useChildren, useSelector, useStore } from 'contexter-store/react'
import { FileIcon } from 'contexter-store/tree'
import { useMemo, useState, type ReactElement } from 'react'
import { counted } from '../format'
import { adjust, hashOf, selectPlace } from '../place'
import { ProblemList } from '../problems/ProblemList'
import { countFiles } from '../status'
import { FolderTable } from '../table/FolderTable'
import { imageUrl } from './imageUrl'

export function FolderView({ path }: { path: string }): ReactElement {
  const store = useStore()
  const children = useChildren(path)
  const withSubfolders = useSelector((state) => Boolean(selectPlace(state).subfolders))
  const [folders, images] = useMemo(
    () => [
      children.filter(({ kind }) => kind === 'directory'),
      children.filter(({ type }) => type === 'image'),
    ],
    [children],
  )
  const others = children.length - folders.length - images.length
  return (
    <>
      <ProblemList folder={path} first={3} />
      {folders.length > 0 && (
        <label className="option">
          <input
            type="checkbox"
            checked={withSubfolders}
            onChange={(event) => adjust(store, { subfolders: event.target.checked ? 'yes' : undefined })}
          />
          Include subfolders in the table
        </label>
      )}
      {!withSubfolders && <Tiles name="folders" records={folders} first={12} Tile={Folder} />}
      <Tiles name="gallery" records={images} first={others > images.length ? 12 : 120} Tile={Picture} />
      {(others > 0 || withSubfolders) && <FolderTable folder={path} />}
      {children.length === 0 && <p className="muted">This folder is empty.</p>}
    </>
  )
}

interface TilesProps {
  name: string
  records: readonly FileRecord[]
  first: number
  Tile(props: { record: FileRecord }): ReactElement
}

function Tiles({ name, records, first, Tile }: TilesProps): ReactElement | null {
  const [shown, setShown] = useState(first)
  if (records.length === 0) return null
  return (
    <ul className={`tiles ${name}`} aria-label={name}>
      {records.slice(0, shown).map((record) => (
        <li key={record.path.base}>
          <a className="card" href={hashOf({ selected: record.path.relative })}>
            <Tile record={record} />
          </a>
        </li>
      ))}
      {records.length > shown && (
        <li>
          <button className="more" onClick={() => setShown(shown * 2 + 120)}>
            Show more of {records.length.toLocaleString('en')}
          </button>
        </li>
      )}
    </ul>
  )
}

function Folder({ record }: { record: FileRecord }): ReactElement {
  const { path } = record
  const count = useSelector((state) => countFiles(state, path.relative))
  return (
    <>
      <FileIcon record={record} />
      <span className="caption">{path.base}</span> <span className="muted">{counted(count, 'file')}</span>
    </>
  )
}

function Picture({ record }: { record: FileRecord }): ReactElement {
  const store = useStore()
  return (
    <>
      <img loading="lazy" alt="" src={imageUrl(store, record)} />
      <span className="caption">{record.path.base}</span>
    </>
  )
}
