// What the Node entry and the browser entry both export.
export { definePlugin } from './ingest/plugin.js'
export type { Parsed, Plugin, Source } from './ingest/plugin.js'
export type { Limits } from './ingest/limits.js'
export type { Options } from './ingest/options.js'
export * from './selectors/index.js'
export type { Pattern } from './store/pattern.js'
export type { CollectionOptions, DerivedOptions, Query, Relation } from './store/shape.js'
export type {
  FileError,
  FilePath,
  FileRecord,
  FileStats,
  Heading,
  Problem,
  Slot,
  State,
  Status,
  Store,
  Ui,
  UiUpdate,
} from './store/types.js'
