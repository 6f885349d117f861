import { possibleImagesIn } from '../../formats/page/target.js'
import { relativePath } from '../../links/url.js'
import { isAtOrBelow, toRelative } from '../../store/paths.js'
import type { Reference } from '../../store/shape.js'
import type { Untyped } from '../../store/types.js'
import { isPlain } from '../../store/values.js'
import type { Warn } from './inText.js'
import { withoutExtension, type Move } from './move.js'

/** Passes each string and number in a value through `change`. What stays the same keeps its identity. */
function mapScalars(value: Untyped, change: (scalar: string) => string): Untyped {
  if (typeof value === 'string' || typeof value === 'number') {
    const fresh = change(String(value))
    return fresh === String(value) ? value : fresh
  }
  if (!isPlain(value) && !Array.isArray(value)) return value
  const old = Object.entries(value)
  const entries = old.map(([key, item]) => [key, mapScalars(item, change)])
  if (entries.every(([, item], i) => Object.is(item, old[i]![1]))) return value
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
}

function mapAt(
  data: Untyped,
  [key, ...rest]: readonly string[],
  change: (value: unknown) => unknown,
): Untyped {
  if (key === undefined) return change(data)
  if (!Object.hasOwn(Object(data), key)) return data
  const value = mapAt(data[key], rest, change)
  if (Object.is(value, data[key])) return data
  return Array.isArray(data) ? data.with(Number(key), value) : { ...data, [key]: value }
}

function updateId(id: string, among: string, move: Move, warn: Warn): string {
  const stem = toRelative(`${among}/${id}`)
  const isFile = move.before.kindAt(move.from) === 'file'
  if (isAtOrBelow(among, move.from) || (isFile && among === withoutExtension(move.from))) {
    warn(id, `the config looks it up in ${among}. Change that`)
    return id
  }
  const target = isFile
    ? stem === withoutExtension(move.from)
      ? withoutExtension(move.to)
      : stem
    : move.placeOf(stem)
  if (target === stem) return id
  if (isAtOrBelow(target, among)) return relativePath(among, target)
  warn(id, `its file is no longer in ${among}`)
  return id
}

function updateReference(value: string, reference: Reference, file: string, move: Move, warn: Warn): string {
  if (reference.among) return updateId(value, toRelative(reference.among), move, warn)
  if (!value.startsWith('!')) return move.path(value, file)
  const models = toRelative(reference.models)
  const old = toRelative(`${models}/${value.slice(1)}`)
  const target = move.placeOf(old)
  return target === old ? value : isAtOrBelow(target, models) ? `!${relativePath(models, target)}` : target
}

/** A file's data with its references, and a page's with its images, as they must be after the move. */
export function updateData(
  data: Untyped,
  file: { readonly path: string; readonly isPage: boolean; readonly references: readonly Reference[] },
  move: Move,
  warn: Warn,
): Untyped {
  const isImage = (value: string): boolean => possibleImagesIn(value.replace(/^\//, '')).length > 0
  let updated = file.isPage
    ? mapScalars(data, (value) => (isImage(value) ? move.path(value, file.path) : value))
    : data
  for (const reference of file.references) {
    const keys = Object.hasOwn(Object(data), reference.field) ? [reference.field] : reference.field.split('.')
    updated = mapAt(updated, keys, (field) => {
      // To YAML, an unquoted `!people.yml` is a tag without a value.
      for (const [, tag] of JSON.stringify(field).matchAll(/\{"(![^"]+)":(?:null|"")\}/g))
        if (updateReference(tag!, reference, file.path, move, warn) !== tag) warn(tag!, 'it is not in quotes')
      return mapScalars(field, (value) =>
        file.isPage && isImage(value) ? value : updateReference(value, reference, file.path, move, warn),
      )
    })
  }
  return updated
}
