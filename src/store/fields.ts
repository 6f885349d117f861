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

/** The file itself is as it was: a lazy store has loaded the rest of it, or one of its annotations has changed. */
export const isSameFile = ({ before, after }: RecordChange): boolean =>
  Boolean(
    before &&
    before.stats === after?.stats &&
    after &&
    ((before.partial && !after.partial) ||
      (shareFields(before, after, ['data', 'content']) && !shareFields(before, after, ANNOTATIONS))),
  )

/** Whether a file was added or removed, or its contents or its URL have changed. */
export const isFileChange = (change: RecordChange): boolean =>
  [change.before?.kind, change.after?.kind].includes('file') &&
  !isUiOnly(change) &&
  (!isSameFile(change) || change.before!.url !== change.after!.url)
