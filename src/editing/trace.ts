import { isDraft, original } from 'immer'
import type { Untyped } from '../util/untyped.js'
import { isContainer, keysOf } from '../util/values.js'

/** The keys that lead to a value. */
export type Keys = readonly (string | number)[]

/**
 * Where a recipe took values from. It is plain JSON, so a mirror can send it. It affects only formatting, never
 * values.
 */
export interface Trace {
  /** The maps and lists that the recipe changed or moved: where each is now, and where it was. */
  readonly origins: readonly (readonly [to: Keys, from: Keys])[]
  /** The scalars that the recipe read one by one, in order. */
  readonly reads: readonly Keys[]
  /** Those of them that it wrote somewhere before it read the next. */
  readonly placed?: readonly Keys[] | undefined
  /** The maps and lists that it read as a whole, as spreading does. */
  readonly listed: readonly Keys[]
}

/** Beyond this many, scalars are matched by their key and value alone. */
const MAX_READS = 100_000

/** Wraps an immer draft to note what is read from it. immer knows where a map or a list came from, but not a scalar. */
export class Tracer {
  #reads: Keys[] = []
  #placed: Keys[] = []
  #listed: Keys[] = []
  #lastRead: unknown = this
  #wrappers = new WeakMap<object, object>()
  #paths = new WeakMap<object, Keys>()

  wrap<T extends object>(draft: T, path: Keys = []): T {
    if (this.#wrappers.has(draft)) return this.#wrappers.get(draft) as T
    const base: Untyped = original(draft as object)
    let unread: Set<unknown> | undefined
    const wrapper = new Proxy(draft, {
      ownKeys: (target) => {
        if (!unread) this.#listed.push(path)
        unread = new Set(Object.keys(base))
        return Reflect.ownKeys(target)
      },
      get: (target: Untyped, name) => {
        const value = target[name]
        if (name === Symbol.iterator) this.#listed.push(path)
        if (typeof name === 'symbol' || (name === 'length' && Array.isArray(base))) return value
        const at = [...path, Array.isArray(base) ? Number(name) : name]
        if (isDraft(value)) return this.wrap(value, at)
        const isOld = Object.hasOwn(base, name) && Object.is(base[name], value)
        if (isOld && !unread?.delete(name) && this.#reads.length < MAX_READS) {
          this.#reads.push(at)
          this.#lastRead = value
        }
        return value
      },
      set: (target, name, value) => {
        if (value === this.#lastRead) this.#placed.push(this.#reads.at(-1)!)
        return Reflect.set(target, name, value)
      },
    })
    this.#wrappers.set(draft, wrapper).set(wrapper, wrapper)
    this.#paths.set(draft, path).set(wrapper, path)
    return wrapper
  }

  /**
   * Compares what the recipe left (`live`, with drafts in it) with its snapshot (`edited`), and skips what is
   * untouched. `added` has the objects that the recipe made and put in.
   */
  finish(live: object, edited: object): { trace: Trace; added: Set<unknown> } {
    const origins: [Keys, Keys][] = []
    const added = new Set<unknown>()
    const visit = (holder: Untyped, value: Untyped, to: Keys, from: Keys | undefined): void => {
      const base = isDraft(holder) ? original(holder) : undefined
      if (from) origins.push([to, from])
      else added.add(holder)
      if (base === value) return
      for (const key of keysOf(value)) {
        if (!isContainer(value[key]) || value[key] === base?.[key]) continue
        const child = holder[key]
        visit(child, value[key], [...to, key], this.#paths.get(child))
      }
    }
    visit(live, edited, [], [])
    return { trace: { origins, reads: this.#reads, placed: this.#placed, listed: this.#listed }, added }
  }
}

/** The part of a trace that lies inside one value, with keys that start there. */
export function traceBelow(trace: Trace | undefined, ...prefix: Keys): Trace | undefined {
  const isInside = (keys: Keys): boolean => prefix.every((key, i) => keys[i] === key)
  const strip = (keys: Keys): Keys => keys.slice(prefix.length)
  return (
    trace && {
      origins: trace.origins
        .filter((pair) => pair.every(isInside))
        .map(([to, from]) => [strip(to), strip(from)]),
      reads: trace.reads.filter(isInside).map(strip),
      placed: trace.placed?.filter(isInside).map(strip),
      listed: trace.listed.filter(isInside).map(strip),
    }
  )
}
