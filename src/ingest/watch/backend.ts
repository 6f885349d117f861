import type { Eventually } from '../../util/eventually.js'

/** `name` is null when anything may have changed, the folder itself included. */
export type WatchListener = (event: string, name: string | null) => void

export interface FolderWatch {
  /** The folder's real path, and its identity when the watch was requested. */
  readonly real: string
  readonly identity: string
  /** Whether the store leaves out this path below the folder. */
  ignores(below: string): boolean
  readonly onEvent: WatchListener
  onError(error: Error): void
}

export interface WatchHandle {
  /** Settles once no event can be missed. */
  readonly armed?: Promise<void>
  close(): Eventually<void>
}

/** Starts to watch one folder, or declines it. What is declined gets a plain `fs.watch`. */
export type WatchFolder = (watch: FolderWatch) => WatchHandle | undefined

/** Where a host's events come from. */
export interface Backend {
  readonly watchFolder: WatchFolder
  /** Listens to a folder that a watch covers already, without a handle of its own. Declines any other. */
  listen?(real: string, onEvent: WatchListener): WatchHandle | undefined
  /** What to do about a failure to watch, by its code. */
  readonly advice: Readonly<Record<string, string>>
  /** Whether watching a file also reports writes through its other hard links. */
  readonly seesHardLinks: boolean
}
