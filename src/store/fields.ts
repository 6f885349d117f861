// Every field of a record is classified here, and nowhere else.

import type { Entry, FileRecord, RecordChange } from './types.js'

/** What the file system says of a file, and how reading it went. */
const FILE_FIELDS = ['kind', 'path', 'stats', 'type', 'error'] as const
/** The values that a lazy index may have. */
const LISTED_VALUES = ['data', 'warnings', 'summary', 'title'] as const
const BODY_VALUES = ['content', 'toc', 'slots', 'anchors', 'links', 'imports'] as const

/** The fields that reading a file may give its record. */
export const VALUE_FIELDS = [...LISTED_VALUES, ...BODY_VALUES]
/** The fields that can change while the file does not. */
export const ANNOTATIONS = ['git', 'url', 'targets'] as const
/** All that a store's feed decides. Only `ui` is the app's. */
export const DELIVERED_FIELDS = [...FILE_FIELDS, ...VALUE_FIELDS, ...ANNOTATIONS, 'partial' as const]
/** The fields that a partial record never has, unless a relation needs `links`. */
export const UNLISTED_FIELDS: readonly string[] = [...BODY_VALUES, 'targets']
/** No relation may have one of these names. It may replace any other field. */
export const isReservedField = (name: string): boolean =>
  [...FILE_FIELDS, 'data', 'content', 'toc', 'slots', 'ui'].includes(name)

type Classified<Field extends (typeof DELIVERED_FIELDS)[number]> = Field
/** A field that is missing above is a type error here. */
export type DeliveredField = Classified<Exclude<keyof FileRecord, 'ui'>>

export const shareFields = (a: Entry, b: Entry, fields: readonly DeliveredField[]): boolean =>
  fields.every((field) => Object.is(a[field], b[field]))

export const isUiOnly = ({ before, after }: RecordChange): boolean =>
  Boolean(before && after && shareFields(before, after, DELIVERED_FIELDS))

/** A lazy store has loaded the rest of a record. */
const isLoadOnly = ({ before, after }: RecordChange): boolean =>
  Boolean(before?.partial && after && !after.partial && shareFields(before, after, ['stats', 'url', 'git']))

/** Whether a file was added or removed, or anything that is known of it has changed. */
export const isFileChange = (change: RecordChange): boolean =>
  (change.before?.kind === 'file' || change.after?.kind === 'file') &&
  !isUiOnly(change) &&
  !isLoadOnly(change)

/** The file itself is as it was, though one of its annotations has changed. */
export const isAnnotationOnly = ({ before, after }: RecordChange): boolean =>
  Boolean(
    before &&
    after &&
    shareFields(before, after, ['stats', 'data', 'content']) &&
    !shareFields(before, after, ANNOTATIONS),
  )
