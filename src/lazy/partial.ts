import type { DerivedOptions } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'

/** Whether a partial record has its `data`. */
export const hasIndexedData = ({ type }: FileRecord): boolean => type === 'page' || type === 'image'

/** The fields that a partial record never has, unless a relation needs `links`. */
export const OMITTED = ['content', 'toc', 'slots', 'anchors', 'links', 'targets', 'imports']

/** Whether any relation reads the links of all pages, so that an index must have them. */
export const readsLinks = ({ relations = {} }: DerivedOptions): boolean =>
  Object.values(relations)
    .flatMap(Object.values)
    .some((relation) => relation.readsLinks)

/** A file as an index has it. One that joins a collection through data that would be left out stays as it is. */
export function toIndexRecord(file: FileRecord, withLinks: boolean): FileRecord {
  if (!hasIndexedData(file) && file.data?.collection) return file
  const isIndexed = (field: string): boolean =>
    field === 'data'
      ? hasIndexedData(file)
      : !OMITTED.includes(field) || (withLinks && (field === 'links' || field === 'targets'))
  return {
    ...Object.fromEntries(Object.entries(file).filter(([field]) => isIndexed(field))),
    partial: true,
  } as FileRecord
}
