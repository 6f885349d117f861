/** Gathers the items that are asked for in one moment, and runs once for all. Each caller gets the result at its own place. */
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
