import { rollup, type FileRecord, type Store } from 'contexter-store/browser'

let atOpening: WeakSet<object> | undefined

/** A file that has not changed keeps the identity of its `stats`, also across a reconnection. */
export function rememberOpening(store: Store): void {
  const stop = store.subscribe(({ status, files }) => {
    if (status !== 'ready') return
    atOpening = new WeakSet([...files.values()].flatMap((file) => file.stats ?? []))
    stop()
  })
}

const isChanged = (file: FileRecord): boolean => atOpening !== undefined && !atOpening.has(file.stats!)

export const countFiles = rollup(() => true)
export const countBroken = rollup((file) => file.error)
export const countChanged = rollup(isChanged)
export const countBusy = rollup((file) => file.ui.busy)
