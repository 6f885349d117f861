import { isCategoryFile } from '../links/navRules.js'
import { UNLISTED_FIELDS } from '../store/fields.js'
import type { DerivedOptions } from '../store/shape.js'
import type { FileRecord } from '../store/types.js'

/** Whether a partial record has its `data`. */
export const hasIndexedData = ({ type }: FileRecord): boolean => type === 'page' || type === 'image'

/** Whether any relation reads the links of all pages, so that an index must have them. */
export const readsLinks = ({ relations = {} }: DerivedOptions): boolean =>
  Object.values(relations)
    .flatMap(Object.values)
    .some((relation) => relation.readsLinks)

/** A file as an index has it. One that joins a collection, or describes its folder, through data that would be left out stays as it is. */
export function toIndexRecord(file: FileRecord, withLinks: boolean): FileRecord {
  if (!hasIndexedData(file) && (file.data?.collection || isCategoryFile(file.path))) return file
  const isIndexed = (field: string): boolean =>
    field === 'data'
      ? hasIndexedData(file)
      : !UNLISTED_FIELDS.includes(field) || (withLinks && (field === 'links' || field === 'targets'))
  return {
    ...Object.fromEntries(Object.entries(file).filter(([field]) => isIndexed(field))),
    partial: true,
  } as FileRecord
}
