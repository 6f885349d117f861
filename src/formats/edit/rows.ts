import { applySplices } from '../splice.js'
import { arrangeList, childrenOf, keepsEntries, type ValueEdit, type Position } from './change.js'
import { rearrange, type Region } from './lines.js'

/**
 * The entries of a file whose root is a list. The old root may have been another type, or may have contained this
 * list.
 */
export function arrangeRoot(root: ValueEdit): Position[] {
  if (root.from !== root.entry) return childrenOf(root).map(([key, change]) => ({ key, change }))
  return root.children
    ? arrangeList(root)
    : root.value.map((_item: unknown, key: number) => ({ key, from: key }))
}

/** Edits a list whose items are lines of a text. `print` gives a changed or new line; with no lines yet, they go at `end`. */
export function editRows(
  text: string,
  regions: readonly Region[],
  root: ValueEdit,
  end: number,
  print: (change: ValueEdit, from: number | undefined) => string,
): string {
  if (root.from === root.entry && root.children && keepsEntries(root))
    return applySplices(
      text,
      Array.from(root.children, ([i, change]) => [...regions[i as number]!, print(change, i as number)]),
    )
  const chunks = arrangeRoot(root).map(({ from, change }) => ({
    from,
    text: change ? print(change, from) : text.slice(...regions[from!]!),
  }))
  return applySplices(text, [
    [regions[0]?.[0] ?? end, regions.at(-1)?.[1] ?? end, rearrange(text, regions, chunks)],
  ])
}
