import type { DerivedOptions } from './shape.js'
import type { FileRecord } from './types.js'
import { valueAt } from './values.js'

/** Whether a partial record has its `data`. */
export const hasIndexedData = ({ type }: FileRecord): boolean => type === 'page' || type === 'image'

/** The fields that a partial record never has, unless a relation needs `links`. */
export const OMITTED = ['content', 'toc', 'slots', 'anchors', 'links']

/** Whether any relation reads the links of all pages, so that an index must have them. */
export const readsLinks = ({ relations = {} }: DerivedOptions): boolean =>
  Object.values(relations)
    .flatMap(Object.values)
    .some((relation) => relation.readsLinks)

export function toPartial(file: FileRecord, withLinks: boolean): FileRecord {
  const isIndexed = (field: string): boolean =>
    field === 'data' ? hasIndexedData(file) : !OMITTED.includes(field) || (withLinks && field === 'links')
  return {
    ...Object.fromEntries(Object.entries(file).filter(([field]) => isIndexed(field))),
    partial: true,
  } as FileRecord
}

/** Whether a record is a file that has, or may turn out to have, this slot. */
export const hasPart = (record: FileRecord | undefined, slot: string | undefined): record is FileRecord =>
  record?.kind === 'file' && Boolean(slot === undefined || record.partial || valueAt(record.slots, [slot]))
