import { Fault, toFileError } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import type { Plugin } from '../../formats/plugin.js'
import { charsetOf } from '../../formats/text/decode.js'
import { sourceBytes } from '../../sources/bytes.js'
import type { Entry, FileError } from '../../store/types.js'
import type { FilePath } from '../../util/paths.js'
import { copy, extend, isContainer, isEqual, keysOf, seal, toError } from '../../util/values.js'
import { carryOver, hasSameFields } from '../compare/pendingChanges.js'
import type { Scope } from '../compare/scope.js'
import { sourceInMemory } from '../disk/source.js'
import { unknownEntry, type Pipeline } from '../parse/pipeline.js'

export interface EntryDependencies {
  readonly scope: Scope
  readonly validate: Pipeline
  readonly limits: Limits
  encodingOf(relative: string): string | undefined
}

/** One value of a source. */
export interface Given {
  readonly path: FilePath
  readonly value: unknown
  readonly warnings: readonly FileError[]
  /** The code for what is wrong with it. */
  readonly code: string
}

const NO_STATS = Object.freeze({ size: 0, mtimeMs: 0, birthtimeMs: 0 })
const encode = (text: string): Uint8Array => new TextEncoder().encode(text)

function checkData(value: unknown, keys: readonly (string | number)[], above: Set<unknown>): void {
  const where = keys.length > 0 ? `The field "${keys.join('.')}"` : 'The value'
  if (above.has(value)) throw new Error(`${where} contains itself.`)
  if (isContainer(value)) {
    above.add(value)
    for (const key of keysOf(value)) checkData((value as Record<string, unknown>)[key], [...keys, key], above)
    return void above.delete(value)
  }
  if (value === null || value instanceof Date || ['string', 'number', 'boolean'].includes(typeof value))
    return
  if (value === undefined && keys.length > 0) return
  const what =
    value === undefined
      ? 'undefined'
      : `a ${typeof value === 'object' ? value.constructor?.name : typeof value}`
  throw new Error(
    `${where} is ${what}. Data may hold lists, plain objects, text, numbers, booleans, null and dates.`,
  )
}

/** A value as it is at this moment, as the source may change its own objects later. A bad one becomes an error. */
export function takeValue(value: unknown): unknown {
  if (value instanceof Error || value instanceof Blob) return value
  if (value instanceof ArrayBuffer) return new Uint8Array(value.slice(0))
  if (value instanceof Uint8Array) return new Uint8Array(value)
  try {
    checkData(value, [], new Set())
    return copy(value)
  } catch (thrown) {
    return toError(thrown)
  }
}

async function read(
  deps: EntryDependencies,
  { path, value, code }: Given,
): Promise<[Entry | undefined, Uint8Array]> {
  if (value instanceof Error) throw value instanceof Fault ? value : new Fault(code, value.message)
  const { scope, validate, limits, encodingOf } = deps
  const isData = !(typeof value === 'string' || value instanceof Uint8Array || value instanceof Blob)
  const bytes =
    value instanceof Blob
      ? new Uint8Array(await value.arrayBuffer())
      : value instanceof Uint8Array
        ? value
        : encode(isData ? JSON.stringify(value) : (value as string))
  const plugin: Plugin | undefined = isData
    ? { name: 'source', filetype: 'datafile', parse: () => ({ data: value }) }
    : scope.pluginFor(path)
  if (!plugin && !scope.keepsAll)
    throw new Fault(code, 'No plugin reads this name. End it in an extension such as .json.')
  const chosen = encodingOf(path.relative)
  const encoding = value instanceof Blob ? charsetOf(value, chosen) : chosen
  return [await validate(plugin ?? null, sourceInMemory(path, bytes, limits, encoding), undefined), bytes]
}

/** Returns `last` itself for an equal value, and undefined for one that the filter leaves out. It never rejects. */
export async function toEntry(
  deps: EntryDependencies,
  given: Given,
  last: Entry | undefined,
): Promise<Entry | undefined> {
  const [fresh, bytes] = await read(deps, given).catch((thrown: unknown): [Entry, undefined] => [
    unknownEntry(given.path, last?.stats ?? NO_STATS, toFileError(thrown)),
    undefined,
  ])
  if (!fresh) return undefined
  const warnings = [...(fresh.warnings ?? []), ...given.warnings]
  const entry = { ...fresh, ...(warnings.length > 0 && seal(warnings) && { warnings }) }
  const next = last ? carryOver(last, entry) : entry
  const lastBytes = last && sourceBytes.get(last.stats!)
  const hasSameBytes = !bytes || next.type === 'datafile' || next.error || isEqual(bytes, lastBytes)
  if (last && hasSameBytes && hasSameFields(last, { ...next, stats: last.stats })) return last
  // Caches tell versions apart by their times, also within one millisecond.
  const stats = extend(
    next.stats!,
    last?.stats?.mtimeMs && bytes
      ? { birthtimeMs: last.stats.birthtimeMs, mtimeMs: Math.max(Date.now(), last.stats.mtimeMs + 1) }
      : {},
  )
  const good = next.error ? lastBytes : bytes
  if (good) sourceBytes.set(stats, good)
  return { ...next, stats }
}
