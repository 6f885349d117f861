import { rollup, type FileRecord, type Store } from 'contexter-store/browser'
import { whenReady } from './place'

let atOpening: WeakSet<object> | undefined

/** A file that has not changed keeps the identity of its `stats`, also across a reconnection. */
export function rememberOpening(store: Store): void {
  whenReady(
    store,
    () => (atOpening = new WeakSet([...store.getState().files.values()].flatMap((file) => file.stats ?? []))),
  )
}

const isChanged = (file: FileRecord): boolean => atOpening !== undefined && !atOpening.has(file.stats!)

export const countFiles = rollup(() => true)
export const countBroken = rollup((file) => file.error)
export const countChanged = rollup(isChanged)
