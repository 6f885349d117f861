import { ensureRoom } from '../heap.js'
import type { Place, ValueEdit, Key } from './change.js'
import type { FlowScanner, Item, Syntax } from './flowSyntax.js'
import type { Region } from './lines.js'

/** An old entry in the text. */
export interface Located {
  /** All of it, with the comments above it and beside it. A TOML table can lie in several stretches. */
  readonly regions: readonly Region[]
  readonly above: readonly string[]
  readonly beside: string
  /** Its key as it is written. */
  readonly key?: string | undefined
  /** Its value, if that text is also valid inside brackets. */
  readonly flow?: Syntax | undefined
}

/** Undefined for a value without text of its own, such as one that YAML's `<<` brings. */
export type Locate = (place: Place) => Located | undefined

/** Remembers what a function gives for each place. */
export function byPlace<T>(find: (place: Place) => T): (place: Place) => T {
  const found = new Map<Place, T>()
  return (place) => (found.has(place) ? found.get(place)! : found.set(place, find(place)).get(place)!)
}

/** Returns a function that finds the entry with a key or an index. Of two equal keys, the last one counts. */
export function indexOf(items: readonly { key?: { name: string } | undefined }[]): (key: Key) => number {
  const names = items[0]?.key && new Map(items.map(({ key }, i) => [key!.name, i]))
  return (key) => (typeof key === 'number' ? key : (names?.get(key) ?? -1))
}

/** What lies between two items: up to the comma, the rest of that line, and what leads to the next item. */
export function splitGap(gap: string): {
  beforeComma: string
  hasComma: boolean
  trail: string
  lead: string
} {
  const comma = [...gap.matchAll(/\/\/.*|#.*|\/\*[^]*?\*\/|,/g)].find(([token]) => token === ',')?.index
  const beforeComma = comma === undefined || gap.slice(0, comma).includes('\n') ? '' : gap.slice(0, comma)
  const rest = comma === undefined ? gap : gap.slice(beforeComma.length, comma) + gap.slice(comma + 1)
  const trail = /^(?:\/\*[^]*?\*\/|[^\n])*(?=\n)/.exec(rest)?.[0] ?? ''
  return { beforeComma, hasComma: comma !== undefined, trail, lead: rest.slice(trail.length) }
}

/** The text before an item, up to its last blank line: comments that head a section, and belong to no single item. */
export const detachedPart = (lead: string): string =>
  /^[^]*\S[ \t]*\n[ \t]*(?=\n(?![^/]*\*\/))/.exec(lead)?.[0] ?? ''

/** Locates values inside brackets. `locate` gives their containers. */
export function flowLocator(scanner: FlowScanner, locate: Locate): Locate {
  const { text } = scanner
  const itemsAt = byPlace((place) => {
    const node = locate(place)?.flow
    const items = node && scanner.hasItems(node) ? itemsIn(scanner, node) : []
    return { node, items, find: indexOf(items) }
  })
  return (place) => {
    const { node, items, find } = itemsAt(place.parent!)
    const i = find(place.key!)
    const item = items[i]
    if (!item) return undefined
    const { lead } = splitGap(text.slice(items[i - 1]?.value.end ?? node!.start + 1, item.start))
    const { beforeComma, hasComma, trail } = splitGap(
      text.slice(item.value.end, items[i + 1]?.start ?? node!.end - 1),
    )
    const start = item.start - lead.length + detachedPart(lead).length
    const end = item.value.end + beforeComma.length + Number(hasComma) + trail.length
    const above = scanner.comments(start, item.start).map((region) => text.slice(...region))
    return {
      regions: [[start, end]],
      above,
      beside: (beforeComma + trail).trim(),
      flow: item.value,
      key: item.key && text.slice(item.start, item.key.end),
    }
  }
}

/** All items of a container at once, if they fit in memory. */
export function itemsIn(scanner: FlowScanner, node: Syntax): Item[] {
  const items: Item[] = []
  for (const item of scanner.itemsOf(node))
    if (items.push(item) % 50_000 === 0) ensureRoom(items.length * 600)
  return items
}

/** A key that moves without quotes gets none, as `on` and `"on"` differ in YAML 1.1. */
export function bareKey(key: Key, { entry }: ValueEdit, locate: Locate): string | undefined {
  return entry?.key === key && locate(entry)?.key === key && /^[\w-]+$/.test(key as string)
    ? (key as string)
    : undefined
}
