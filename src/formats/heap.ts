import type { Untyped } from '../util/untyped.js'
import { Fault } from './fault.js'

/** Below this many characters, no text needs an estimate. */
export const ALWAYS_FITS = 500_000
/** V8 gives up before the heap is quite full. */
const USABLE_SHARE = 0.92
const MAX_YOUNG_BYTES = 192 * 2 ** 20

const builtIn = <Name extends 'v8' | 'vm'>(name: Name): Untyped =>
  globalThis.process?.getBuiltinModule?.(name)

/** V8's heap limit includes the young generation, whose size it does not report, and which differs between versions. */
function oldSpaceOf(limit: number): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`
  const mb = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=([1-9]\d*)/g)].at(-1)?.[1]
  return mb ? Math.min(limit, Number(mb) * 2 ** 20) : limit - Math.min(MAX_YOUNG_BYTES, limit / 4)
}

function room(): number {
  const { heap_size_limit: limit, used_heap_size: used } = builtIn('v8')?.getHeapStatistics() ?? {}
  return limit > 0 ? oldSpaceOf(limit) * USABLE_SHARE - used : Infinity
}

/** Garbage counts as used, and Node offers no other way to be rid of it. */
export function collectGarbage(): void {
  try {
    builtIn('v8').setFlagsFromString('--expose-gc')
    builtIn('vm').runInNewContext('gc')()
  } catch {
    // Not available in this runtime, so the earlier measurement applies.
  }
}

/** Running out of heap ends the process, so this throws before work that would need more memory than is free. */
export function ensureRoom(bytes: number): void {
  if (bytes < room()) return
  collectGarbage()
  const free = room()
  if (bytes < free) return
  const mb = (count: number): number => Math.max(0, Math.round(count / 2 ** 20))
  throw new Fault(
    'LIMIT',
    `The file would need about ${mb(bytes)} MB of memory, and ${mb(free)} MB are free. Split it, leave it out with "ignored", or give Node more with --max-old-space-size.`,
  )
}

/** The bytes that a parser needs for each occurrence of these characters. `other` is for any other character. */
export type Weights = Readonly<Record<string, number>>

/**
 * Throws if parsing a long text would need too much memory. Characters inside double quotes count as `quoted`, if
 * given.
 */
export function ensureRoomFor(text: string, all: Weights): void {
  if (text.length < ALWAYS_FITS) return
  const { other = 0, quoted, ...weights } = all
  const table = new Float64Array(128).fill(other)
  for (const [characters, weight] of Object.entries(weights))
    for (const one of characters) table[one.charCodeAt(0)] = weight
  let bytes = 0
  for (let at = 0, isInside = false; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (quoted !== undefined && (code === 34 || code === 10)) isInside = code === 34 && !isInside
    bytes += isInside ? quoted! : code < 128 ? table[code]! : 2 * other
    if (isInside && code === 92) at++
  }
  ensureRoom(bytes)
}
