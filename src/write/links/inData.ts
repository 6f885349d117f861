import { WIKI_LINK } from '../../formats/page/syntax.js'
import { possibleImagesIn } from '../../formats/page/target.js'
import { wikiNameOf, wikiUrlOf } from '../../links/resolve.js'
import { relativePath } from '../../links/url.js'
import type { Reference } from '../../store/shape.js'
import { pickAt } from '../../util/keyPath.js'
import { isAboveRoot, isAtOrBelow, parentOf, toRelative } from '../../util/paths.js'
import type { Untyped } from '../../util/untyped.js'
import { isPlain } from '../../util/values.js'
import { NOT_A_LINK, type Warn } from './mentions.js'
import { isExplicitlyRelative, withoutExtension, type Move } from './move.js'

/** Passes each string and number in a value through `change`. What stays the same keeps its identity. */
function mapScalars(
  value: Untyped,
  change: (scalar: string, keys: readonly string[]) => string,
  keys: readonly string[] = [],
): Untyped {
  if (typeof value === 'string' || typeof value === 'number') {
    const fresh = change(String(value), keys)
    return fresh === String(value) ? value : fresh
  }
  if (!isPlain(value) && !Array.isArray(value)) return value
  const old = Object.entries(value)
  const entries = old.map(([key, item]) => [key, mapScalars(item, change, [...keys, key])])
  if (entries.every(([, item], i) => Object.is(item, old[i]![1]))) return value
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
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
  // An id in the data moves with its file.
  if (reference.by) return value
  if (reference.among) return updateId(value, toRelative(reference.among), move, warn)
  if (!value.startsWith('!')) return move.path(value, file)
  const models = toRelative(reference.models)
  const old = toRelative(`${models}/${value.slice(1)}`)
  const target = move.placeOf(old)
  return target === old ? value : isAtOrBelow(target, models) ? `!${relativePath(models, target)}` : target
}

/** A value that is surely a link: a wiki link, or a path inside the root that starts with `./` or `../`. */
function updateLink(value: string, file: string, move: Move): string | undefined {
  const [whole, , inside] = WIKI_LINK.exec(value) ?? []
  if (whole === value) {
    const name = /^[^|#]*/.exec(inside!)![0].trim()
    const fresh = name && move.link(wikiUrlOf(name), file)
    return fresh ? value.replace(name, () => wikiNameOf(fresh)!) : undefined
  }
  if (!isExplicitlyRelative(value) || isAboveRoot(toRelative(`${parentOf(file)}/${value}`))) return undefined
  const asPath = move.path(value, file)
  return asPath === value ? move.link(value, file) : asPath
}

/** A key path passes through lists. */
function isBelowKeyPath(at: readonly string[], keys: readonly string[]): boolean {
  let matched = 0
  for (const key of at) {
    if (key === keys[matched]) matched++
    else if (!/^\d+$/.test(key)) break
  }
  return matched === keys.length
}

/** A file's data with its references, links and images as they must be after the move. */
export function updateData(
  data: Untyped,
  file: { readonly path: string; readonly isPage: boolean; readonly references: readonly Reference[] },
  move: Move,
  warn: Warn,
): Untyped {
  const fields = file.references.map((reference) => ({
    reference,
    keys: Object.hasOwn(Object(data), reference.field) ? [reference.field] : reference.field.split('.'),
  }))
  // To YAML, an unquoted `!people.yml` is a tag without a value.
  for (const { reference } of fields)
    for (const [, tag] of JSON.stringify(pickAt(data, reference.field) ?? '').matchAll(
      /\{"(![^"]+)":(?:null|"")\}/g,
    ))
      if (updateReference(tag!, reference, file.path, move, warn) !== tag) warn(tag!, 'it is not in quotes')

  return mapScalars(data, (value, at) => {
    if (file.isPage && possibleImagesIn(value.replace(/^\//, '')).length > 0)
      return move.path(value, file.path)
    if (at.at(-1) === '$schema' || at.at(-1) === '$ref') return move.schema(value, file.path)
    const field = fields.find(({ keys }) => isBelowKeyPath(at, keys))
    if (field) return updateReference(value, field.reference, file.path, move, warn)
    const fresh = updateLink(value, file.path, move)
    if (fresh === undefined && value.length < 1000 && move.breaks(value, file.path)) warn(value, NOT_A_LINK)
    return fresh ?? value
  })
}
