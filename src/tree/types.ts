import type { CSSProperties, ReactNode } from 'react'
import type { FileHistory } from '../api/history.js'
import type { FileRecord } from '../store/types.js'

/** The props of `FileTree`. */
export interface FileTreeProps {
  /** Called for a file on a click, Enter or Space. */
  onOpen?(path: string): void
  /** Called when the user changes the selection, also by renaming, moving or deleting. The row with the focus is the last. */
  onSelect?(paths: readonly string[]): void
  /** Whenever this changes, its row is selected and brought into view. */
  current?: string | undefined
  /** Shows only the files whose paths contain this text. */
  filter?: string
  /** Allows renaming, dragging and deleting: of all rows, or of those that pass a test. */
  editable?: boolean | ((record: FileRecord) => boolean)
  /** Makes each change a step in it, and Ctrl+Z and Ctrl+Shift+Z work in the tree. */
  history?: FileHistory
  /** Replaces a row's icon and name. Keep the function the same between renders, or all rows render again. */
  renderRow?(record: FileRecord): ReactNode
  /** Replaces renaming in place. */
  onRename?(path: string): void
  /** Replaces the move that a drop makes. */
  onMove?(paths: readonly string[], folder: string): void
  /** Replaces the question, and the deletion, that the Delete key leads to. */
  onDelete?(paths: readonly string[]): void
  /** The tree's name for a screen reader. By default "Files". */
  label?: string
  /** In pixels. By default 30. */
  rowHeight?: number
  /** For the element with the role `tree`. */
  id?: string
  /** For the outer element. */
  className?: string
  /** For the outer element. */
  style?: CSSProperties
}
