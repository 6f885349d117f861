import { selectFiles, type FileRecord } from 'contexter-store/browser'
import { useChildren, useSelector, useStore, useUi } from 'contexter-store/react'
import { useMemo, useState, type ReactElement } from 'react'
import { counted } from '../format'
import { Icon } from '../Icon'
import { hashOf } from '../place'
import { ProblemList } from '../problems/ProblemList'
import { countFiles } from '../status'
import { FolderTable } from '../table/FolderTable'

const TABLE_TYPES = ['page', 'datafile', 'unknown']

export function FolderView({ path }: { path: string }): ReactElement {
  const children = useChildren(path)
  const [{ withSubfolders = false }, setUi] = useUi(path)
  const arrays = useSelector((state) =>
    withSubfolders ? TABLE_TYPES.map((type) => selectFiles(state, type)) : [],
  )
  const { folders, images, files } = useMemo(
    () => ({
      folders: children.filter(({ kind }) => kind === 'directory'),
      images: children.filter(({ type }) => type === 'image'),
      files: withSubfolders
        ? arrays.flat().filter((file) => file.path.relative.startsWith(path.replace(/\/?$/, '/')))
        : children.filter(({ kind, type }) => kind === 'file' && type !== 'image'),
    }),
    [children, withSubfolders, arrays, path],
  )
  return (
    <>
      <ProblemList folder={path} first={3} />
      {folders.length > 0 && (
        <label className="option">
          <input
            type="checkbox"
            checked={withSubfolders}
            onChange={(event) => setUi({ withSubfolders: event.target.checked })}
          />
          Include subfolders in the table
        </label>
      )}
      {!withSubfolders && <Tiles name="folders" records={folders} first={12} Tile={Folder} />}
      <Tiles name="gallery" records={images} first={files.length > images.length ? 12 : 120} Tile={Picture} />
      {files.length > 0 && <FolderTable folder={path} files={files} />}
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

function Folder({ record: { path } }: { record: FileRecord }): ReactElement {
  const count = useSelector((state) => countFiles(state, path.relative))
  return (
    <>
      <Icon name="directory" />
      <span className="caption">{path.base}</span> <span className="muted">{counted(count, 'file')}</span>
    </>
  )
}

function Picture({ record: { path, stats } }: { record: FileRecord }): ReactElement {
  const store = useStore()
  return (
    <>
      <img loading="lazy" alt="" src={`${store.urlOf(path.relative)}?${stats!.mtimeMs}`} />
      <span className="caption">{path.base}</span>
    </>
  )
}
