import type { FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { useEffect, useState } from 'react'
import { keepAsking } from '../keepAsking'

/** Fetches the rest of these records, without suspending. Gives the cause if that fails, and tries again on reconnecting. */
export function useWhole(records: readonly FileRecord[]): string | undefined {
  const store = useStore()
  const status = useStatus()
  const [failure, setFailure] = useState<string>()
  const wanted = records.flatMap(({ partial, path }) => (partial ? path.relative : [])).join('\0')
  useEffect(() => {
    setFailure(undefined)
    if (!wanted) return
    return keepAsking(
      () => Promise.all(wanted.split('\0').map(store.preload)),
      () => setFailure(undefined),
      ({ message }) => setFailure(message),
    )
  }, [store, wanted, status])
  return failure
}
