import type { FileRecord } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import { memo, type ReactElement } from 'react'
import { CAN_EDIT } from '../edit/changes'
import { Icon, iconOf } from '../Icon'
import { select } from '../place'
import { countBroken, countBusy, countChanged } from '../status'
import { GitMarks } from './git'

export const ROW_HEIGHT = 30

export const rowId = (path: string): string => `row${encodeURIComponent(path)}`

interface Props {
  record: FileRecord
  depth: number
  position: number
  siblings: number
  isSelected: boolean
  isFiltered: boolean
  /** Something is being dragged into it. */
  isTarget: boolean
}

export const TreeRow = memo(function TreeRow({
  record,
  depth,
  position,
  siblings,
  isSelected,
  isFiltered,
  isTarget,
}: Props): ReactElement {
  const store = useStore()
  const path = record.path.relative
  const isFolder = record.kind === 'directory'
  const broken = useSelector((state) => countBroken(state, path)) || (record.error ? 1 : 0)
  const changed = useSelector((state) => countChanged(state, path))
  const busy = useSelector((state) => countBusy(state, path))

  function onClick(): void {
    select(store, path)
    if (isFolder && !isFiltered) store.setUi(path, { open: !record.ui.open })
  }

  return (
    <div
      id={rowId(path)}
      role="treeitem"
      aria-level={depth + 1}
      aria-posinset={position}
      aria-setsize={siblings}
      aria-selected={isSelected}
      aria-expanded={isFolder ? isFiltered || Boolean(record.ui.open) : undefined}
      style={{ height: ROW_HEIGHT, paddingLeft: 6 + depth * 16 }}
      title={path}
      className={isTarget ? 'target' : record.type === 'removed' ? 'gone' : undefined}
      draggable={CAN_EDIT && record.type !== 'removed'}
      onClick={onClick}
    >
      <span className="twisty">{isFolder && <Icon name="chevron" />}</span>
      <Icon name={iconOf(record)} />
      <span className="name">{record.path.base}</span>
      {busy > 0 && <span role="img" className="mark busy" aria-label="busy" />}
      {changed > 0 && (
        <span role="img" className="mark changed" aria-label={isFolder ? `${changed} changed` : 'changed'} />
      )}
      <GitMarks record={record} />
      {broken > 0 && (
        <span role="img" className="badge" aria-label={isFolder ? `${broken} broken` : 'broken'}>
          {isFolder ? broken : '!'}
        </span>
      )}
    </div>
  )
})
