// What the Node entry and the browser entry both export.
export { definePlugin } from '../formats/plugin.js'
export type { Parsed, Plugin, Previous, Source } from '../formats/plugin.js'
export type { Limits } from '../formats/limits.js'
export type { ChokidarOptions, Options, Route } from '../ingest/options.js'
export type { RemoteOptions } from '../sources/remote/types.js'
export * from '../selectors/index.js'
export { fromFiles } from '../folder/fromFiles.js'
export { defineSource } from '../sources/defineSource.js'
export type { LoadContext, RecordSource, SourceValues, WatchContext } from '../sources/defineSource.js'
export { createHistory } from '../api/history.js'
export type { FileHistory, HistoryState, HistoryStep, RunOptions } from '../api/history.js'
export { sortValues } from '../query/readAs.js'
export { selectQuery } from '../query/selectQuery.js'
export { runQuery } from '../query/runQuery.js'
export type { FileQuery, Group, QueryResult, QueryValue, SortedAs, SortKey, Where } from '../query/types.js'
export { changesBetween } from '../store/changes.js'
export type { Pattern } from '../util/pattern.js'
export type { SearchHit, SearchOptions } from '../search/types.js'
export type { CollectionOptions, DerivedOptions, Query, Relation } from '../store/shape.js'
export type { Conventions, FileEvent, FileListener, State, Status } from '../store/state.js'
export type { Writable } from '../editing/writable.js'
export type { Transaction } from '../editing/types.js'
export type { Store } from '../api/store.js'
export type {
  FileError,
  FileRecord,
  Files,
  FileStats,
  GitInfo,
  GitState,
  Heading,
  ImageAttributes,
  PageLink,
  Problem,
  RecordChange,
  Slot,
  Summary,
  Ui,
  UiPair,
  UiUpdate,
} from '../store/types.js'
export type { FilePath } from '../util/paths.js'
export type { Untyped } from '../util/untyped.js'
export type {
  FileChange,
  FileContents,
  FileValue,
  FileVersion,
  MoveOptions,
  NewFileOptions,
  Recipe,
  TransactionChange,
  TransactionOptions,
  WriteOptions,
} from '../editing/types.js'
export type { Eventually } from '../util/eventually.js'
export type { Compiled } from '../api/feed.js'
export type { Rendering, RenderingOptions } from '../api/rendering.js'
