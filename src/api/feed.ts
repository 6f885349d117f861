import type { Call, Permission } from '../editing/calls.js'
import type { runTransaction } from '../editing/runTransaction.js'
import type { Search } from '../search/types.js'
import type { State } from '../store/state.js'
import type { FileRecord, ImageAttributes } from '../store/types.js'
import type { Eventually } from '../util/eventually.js'
import type { Untyped } from '../util/untyped.js'

/** One version of a file's bytes. */
export interface FileBytes {
  readonly size: number
  /** Differs for every version. */
  readonly tag: string
  /** Reads from `start` up to `end`, on demand. Throws if the file has changed. */
  chunks(start: number, end: number): Iterable<Uint8Array>
}

/** An MDX page as its bundler has compiled it. It gives the elements of the app's JSX runtime. */
export type Compiled = (props: { components?: object }) => unknown

/** How a store renders its files. */
export interface Renderer {
  canRender(file: FileRecord): boolean
  /** Whether every page's rendering reads no files but its own and those that it links to. */
  pagesRenderAlone?: boolean | undefined
  /** Synchronous where possible. */
  render(relative: string, slot?: string): Eventually<string>
  /** A cached rendering for the first paint. It may be out of date. */
  cached?(relative: string, slot?: string): string | undefined
  /** An MDX page as the app's bundler has compiled it. Undefined for any other file. */
  compiled?(relative: string): Eventually<Compiled> | undefined
  urlOf?(relative: string): string | undefined
  /** An image that has variants. */
  resized?(relative: string): ImageAttributes | undefined
}

/** Ends a warning that names a file which may be private. Such a warning is never published. */
export const FILTERED_OUT = 'the filter leaves out'

/** What servers and sites need of a store that reads a folder itself. */
export interface LocalFolder {
  /** Whether files must pass a `filter`, which a broken one cannot. */
  readonly filters: boolean
  /** Whether any record may have been read from outside the root, through a symlink. */
  hasOutside(): boolean
  isOutside(record: FileRecord): boolean
  /** Renders with the files of `state`, and no others. */
  renderIn(state: State, relative: string, slot?: string): Eventually<string>
  /** Runs a mirror's call, unless it touches files that mirrors may not see. */
  callForMirror(call: Call, permission: Permission): Promise<object>
  /** `outside` admits the files behind symlinks that leave the root. Absent without the option `search`. */
  readonly search: ((outside: boolean) => Search) | undefined
  /** A regular file that lies inside the root. */
  findFile(relative: string): Promise<FileBytes | undefined>
}

/** What fills a store: the disk, a server or a snapshot. */
export interface Feed {
  refresh(): Promise<void>
  close(): Promise<void>
  readonly renderer: Renderer
  /** In a lazy store: loads the rest of these partial records. */
  complete?(relatives: readonly string[]): Promise<void>
  /** In a mirror: the routes of its server. */
  readonly link?: { fetch(route: string, init: RequestInit): Promise<Response> }
  call(call: Call): Promise<Untyped>
  /** It is handed in, so that a built site does not ship it. */
  readonly runTransaction: typeof runTransaction
  readonly search: Search
  readonly folder?: LocalFolder
}
