// What the Node entry and the browser entry both export.
export { definePlugin } from '../formats/plugin.js'
export type { Parsed, Plugin, Previous, Source } from '../formats/plugin.js'
export type { Limits } from '../formats/limits.js'
export type { Options, Route } from '../ingest/options.js'
export * from '../selectors/index.js'
export type { Pattern } from '../store/pattern.js'
export type { CollectionOptions, DerivedOptions, Query, Relation } from '../store/shape.js'
export type { SearchHit, SearchOptions } from '../store/search.js'
export type { State, Status, Store, Transaction } from '../store/state.js'
export type {
  FileChange,
  FileContents,
  FileValue,
  FileError,
  FilePath,
  FileRecord,
  FileStats,
  GitInfo,
  Heading,
  PageLink,
  Summary,
  ImageAttributes,
  Problem,
  Slot,
  TransactionChange,
  Ui,
  UiUpdate,
} from '../store/types.js'
