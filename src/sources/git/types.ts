import type { Sink } from '../../store/sink.js'

export interface GitDependencies {
  readonly sink: Sink
  readonly isLive: boolean
  isOnDisk(relative: string): boolean
  /** Where a folder is, behind any symlinks. */
  realPathOf(folder: string): string | undefined
  realFolders(): string[]
  /** Whether a file of this path would have a record. */
  belongs(relative: string): boolean
}
