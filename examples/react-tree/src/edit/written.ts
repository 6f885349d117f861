import type { FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react'
import { keepAsking } from '../keepAsking'
import { mayChange } from '../rights'
import { followItems } from './values'

/** A file that can be edited, with its data as it is written, where that has been read. */
export interface Editable {
  readonly path: string
  readonly written?: { readonly data: unknown }
}

/** The data to show of a file. Where it can be edited, that is the data as it is written. */
export function useWritten(record: FileRecord): { data: unknown; file?: Editable } {
  const { path, stats, data, error } = record
  const isEditable = mayChange(record)
  const store = useStore()
  const isLive = useStatus() === 'ready'
  const [written, setWritten] = useState<{ data: unknown }>()
  useEffect(() => {
    if (!isEditable || !isLive) return
    return keepAsking(
      () => store.readValues(path.relative),
      ({ data }) => setWritten({ data }),
      // These pass, and whoever is typing goes on.
      ({ code }) => code !== 'DISCONNECTED' && code !== 'PARSE' && setWritten(undefined),
    )
  }, [store, path.relative, stats, error, isLive, isEditable])
  const last = useRef(written)
  useLayoutEffect(() => {
    if (written) followItems(store, path.relative, last.current?.data, written.data)
    last.current = written
  }, [store, path.relative, written])
  const file = useMemo(() => written && { path: path.relative, written }, [path.relative, written])
  return { data: written ? written.data : data, file }
}
