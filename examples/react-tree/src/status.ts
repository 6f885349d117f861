import { rollup, type FileRecord, type Store } from 'contexter-store/browser'

let atOpening: WeakSet<object> | undefined

/** A file that has not changed keeps the identity of its `path`, also across a reconnection. */
export function rememberOpening(store: Store): void {
  const stop = store.subscribe(({ status, files }) => {
    if (status !== 'ready') return
    atOpening = new WeakSet([...files.values()].map((file) => file.path))
    stop()
  })
}

const isChanged = (file: FileRecord): boolean => atOpening !== undefined && !atOpening.has(file.path)

export const countFiles = rollup(() => true)
export const countBroken = rollup((file) => file.error)
export const countChanged = rollup(isChanged)
export const countBusy = rollup((file) => file.ui.busy)
