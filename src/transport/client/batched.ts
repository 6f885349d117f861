/**
 * Collects the items that are requested in the same tick, and runs once for all. Each caller gets its own item's
 * result.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<readonly Result[]>,
): (item: Item) => Promise<Result> {
  let items: Item[] = []
  let results: Promise<readonly Result[]>
  return async (item) => {
    const at = items.push(item) - 1
    if (at === 0)
      results = new Promise((resolve) => setTimeout(resolve)).then(() => {
        const taken = items
        items = []
        return run(taken)
      })
    return (await results)[at]!
  }
}
