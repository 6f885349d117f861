import type {
  FileCalls,
  FileVersion,
  Recipe,
  Transaction,
  TransactionChange,
  TransactionOptions,
  WriteOptions,
} from '../editing/types.js'
import type { SearchHit, SearchOptions } from '../search/types.js'
import type { AnyPath, IfExact, IfTypedEdits, InputAt, KnownPath } from '../store/register.js'
import type { FileEvent, FileListener, State } from '../store/state.js'
import type { ImageAttributes, UiPair, UiUpdate } from '../store/types.js'
import type { Untyped } from '../util/untyped.js'
import type { Rendering, RenderingOptions } from './rendering.js'

/** A folder as live, immutable state. zustand's `useStore` accepts it. */
export interface Store extends FileCalls {
  /** The current state. It is frozen, and each commit makes a new one. */
  getState(): State
  /** The state that React hydrates with. */
  getInitialState(): State
  /** Calls the listener once per commit. Returns a function that unsubscribes. */
  subscribe(listener: (state: State, previous: State) => void): () => void
  /** Resolves when the first scan is in the store; rejects when the root cannot be read. */
  readonly ready: Promise<void>
  /** File events start after `ready`, and fire after their commit. */
  on(event: FileEvent, listener: FileListener): () => void
  /** Trouble with watching, or with a listener. Without a listener here, it becomes a warning. */
  on(event: 'error', listener: (error: Error) => unknown): () => void
  /** Changes the `ui` of many paths in one commit. */
  setUi(pairs: Iterable<UiPair>): void
  /** Merges fields into a path's `ui`, or runs an immer recipe on it. */
  setUi(path: string, update: UiUpdate): void
  /** Compares with the source now, and resolves when the store agrees with it. */
  refresh(): Promise<void>
  /** Runs the `render` of the file's plugin: HTML for a page, CSS for a stylesheet. */
  render<Path extends AnyPath>(
    path: IfExact<KnownPath<Path>, string>,
    options?: { slot?: string },
  ): Promise<string>
  /** A file's output, with what it depends on, for a component like `Content` in any framework. */
  rendering(path: string, options?: RenderingOptions): Rendering
  /** In a `lazy` store, loads a file, or all files below a folder. */
  preload<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): Promise<void>
  /** The URL of a published file or, in a mirror, of any file. */
  urlOf<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): string | undefined
  /**
   * The attributes of an `<img>` for an image that has a URL.
   * @example <img {...store.imageOf('/posts/cover.jpg')} alt="" />
   */
  imageOf<Path extends AnyPath>(path: IfExact<KnownPath<Path>, string>): ImageAttributes | undefined
  /**
   * The files that have every word of the query, the best first. It needs the option `search`.
   * @example await store.search('tide tab', { under: '/posts' })
   */
  search(query: string, options?: SearchOptions): Promise<SearchHit[]>
  /**
   * Changes a file's values, and only their bytes. Like every change, it resolves when the store shows it.
   * @example await store.edit('/post.md', ({ data }) => { data.tags.push('new') })
   */
  edit<Data = Untyped, Path extends AnyPath = string>(
    path: IfExact<KnownPath<Path>, IfTypedEdits<Path, string>>,
    recipe: IfTypedEdits<Recipe<InputAt<Path, Data>>, Recipe<Data>>,
    options?: Pick<WriteOptions, 'replaces'>,
  ): Promise<FileVersion>
  /**
   * Changes many files, or none. `work` runs again if a file that it used changes before the commit.
   * @example await store.transaction((tx) => tx.move('/guide', '/manual', { updateLinks: true }), { dryRun: true })
   */
  transaction(work: (tx: Transaction) => unknown, options?: TransactionOptions): Promise<TransactionChange[]>
  /** The JSON Schema of a file at this path, if the option `schemas` has one that can give it, as Zod 4 can. */
  schemaOf(path: string): Promise<Record<string, Untyped> | undefined>
  /** Stops all work. Safe at any moment, and more than once. */
  close(): Promise<void>
}
