export interface FolderWatch {
  /** The folder's real path, and its identity when watching was asked for. */
  readonly real: string
  readonly identity: string
  /** `name` is null when anything may have changed, the folder itself included. */
  onEvent(event: string, name: string | null): void
  onError(error: Error): void
}

/** Starts to watch one folder, or declines it. `armed` settles once no event can be missed. */
export type WatchFolder = (watch: FolderWatch) => { armed: Promise<void>; close(): Promise<void> } | undefined
