/** Text to put in place of what lies from `start` up to `end`. */
export type Splice = readonly [start: number, end: number, text: string]

/** The ranges must not overlap. Insertions at one place keep their order. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  let result = ''
  let copied = 0
  for (const [start, end, insert] of splices.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(copied, start) + insert
    copied = Math.max(copied, end)
  }
  return result + text.slice(copied)
}
