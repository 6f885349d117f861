import type { FileRecord } from '../../store/types.js'
import { isPlain, toError } from '../../util/values.js'
import type { Special, WireRecord } from '../wire.js'
import type { PublicView } from './publicView.js'

/** Throws, naming the file and the field, on a value that would not arrive as it is. */
export function toWire(publicView: PublicView, { path, ui: _ui, error, ...fields }: FileRecord): WireRecord {
  const specials: Special[] = []
  const keys: string[] = []

  function inspect(value: unknown): void {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return
    if (typeof value === 'number' && Number.isFinite(value)) {
      if (Object.is(value, -0)) specials.push([[...keys], '-0'])
    } else if (typeof value === 'number' || value === undefined) {
      specials.push([[...keys], String(value) as 'NaN'])
    } else if (value instanceof Date) {
      specials.push([[...keys], Number.isNaN(value.getTime()) ? 'Invalid Date' : value.getTime()])
    } else if (Array.isArray(value) || isPlain(value)) {
      for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
        keys.push(String(key))
        inspect((value as Record<string, unknown>)[key])
        keys.pop()
      }
    } else {
      const what = typeof value === 'object' ? (value.constructor?.name ?? 'object') : typeof value
      throw new TypeError(
        `${path.relative}: ${keys.join('.')} is a ${what}, and a snapshot holds only JSON values, non-finite numbers and Dates.`,
      )
    }
  }

  inspect(fields)
  return {
    path: path.relative,
    ...fields,
    ...(error && { error: { ...error, message: publicView.scrub(error.message) } }),
    ...(specials.length > 0 && { specials }),
  }
}

/** In a live stream, such a value gives only its own file an error. */
export function toWireOrError(publicView: PublicView, record: FileRecord): WireRecord {
  try {
    return toWire(publicView, record)
  } catch (thrown) {
    const error = { code: 'SNAPSHOT', message: (thrown as Error).message }
    return { path: record.path.relative, kind: 'file', stats: record.stats, type: 'unknown', error }
  }
}

export type Encode = typeof toWire

/** Encodes records for a `lazy` client. */
export const toIndex =
  (withLinks: boolean): Encode =>
  (publicView, record) =>
    toWireOrError(publicView, record.kind === 'file' ? publicView.toIndexRecord(record, withLinks) : record)

/** A file's output, and that of its slots. Undefined where no plugin renders it. */
export async function toRendered(publicView: PublicView, file: FileRecord): Promise<WireRecord['rendered']> {
  if (!publicView.canRender(file)) return undefined
  const { relative } = file.path
  try {
    const slots = await Promise.all(
      Object.keys(file.slots ?? {}).map(async (name) => [name, await publicView.render(relative, name)]),
    )
    return {
      output: await publicView.render(relative),
      ...(slots.length > 0 && { slots: Object.fromEntries(slots) }),
    }
  } catch (thrown) {
    return { error: toError(thrown).message }
  }
}
