import {
  createElement,
  memo,
  useEffect,
  useRef,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import type { FileRecord } from '../store/types.js'
import { FileIcon, icon } from './icons.js'
import { Marks } from './marks.js'

export interface RowProps {
  id: string
  record: FileRecord
  depth: number
  top: number
  position: number
  siblings: number
  isOpen: boolean
  isSelected: boolean
  hasFocus: boolean
  /** Something is being dragged into it. */
  isTarget: boolean
  isDraggable: boolean
  renderRow: ((record: FileRecord) => ReactNode) | undefined
  /** Set while it is being renamed. */
  onRenamed: ((name: string) => void) | undefined
}

function NameInput({
  record: { kind, path },
  onDone,
}: {
  record: FileRecord
  onDone(name: string): void
}): ReactElement {
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => {
    input.current!.focus()
    input.current!.setSelectionRange(0, (kind === 'file' ? path.name : path.base).length)
  }, [kind, path.name, path.base])
  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    event.stopPropagation()
    if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    if (event.key === 'Escape') input.current!.value = ''
    input.current!.closest<HTMLElement>('[role=tree]')!.focus()
  }
  function onBlur(): void {
    const { value } = input.current!
    // It stays the active element when the whole window loses the focus, and the name may be half typed.
    if (document.activeElement !== input.current) onDone(value === path.base ? '' : value)
  }
  return createElement('input', {
    ref: input,
    'aria-label': 'Name',
    defaultValue: path.base,
    spellCheck: false,
    onKeyDown,
    onBlur,
  })
}

/** It has no handlers: the tree finds a row by its `data-path`. So it renders only when its own look changes. */
export const TreeRow = /* @__PURE__ */ memo(function TreeRow(props: RowProps): ReactElement {
  const { record, depth, renderRow, onRenamed } = props
  const [path, isFolder] = [record.path.relative, record.kind === 'directory']
  const name = onRenamed
    ? createElement(NameInput, { record, onDone: onRenamed })
    : createElement('span', { className: 'name' }, record.path.base)
  const custom = !onRenamed && renderRow
  return createElement(
    'div',
    {
      id: props.id,
      role: 'treeitem',
      title: path,
      'aria-level': depth + 1,
      'aria-posinset': props.position,
      'aria-setsize': props.siblings,
      'aria-selected': props.isSelected,
      'aria-expanded': isFolder ? props.isOpen : undefined,
      'data-path': path,
      'data-type': record.type,
      'data-focus': props.hasFocus || undefined,
      'data-target': props.isTarget || undefined,
      draggable: props.isDraggable && !onRenamed,
      style: { top: props.top, '--depth': depth },
    },
    createElement('span', { className: 'twisty' }, isFolder && icon('chevron')),
    custom ? custom(record) : createElement(FileIcon, { record }),
    !custom && name,
    createElement(Marks, { path, isFolder }),
  )
})
