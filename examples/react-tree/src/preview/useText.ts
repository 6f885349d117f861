import type { FileRecord } from 'contexter-store/browser'
import { useStatus, useStore } from 'contexter-store/react'
import { useEffect, useState } from 'react'
import { keepAsking } from '../keepAsking'

const LARGEST = 5e6

/** A file's text, or else why it cannot be shown. Both are undefined until that is known. It tries again on reconnecting. */
export function useText(record: FileRecord | undefined): { text?: string; cause?: string } {
  const store = useStore()
  const status = useStatus()
  const [result, setResult] = useState<{ text?: string; cause?: string }>({})
  const { path: { relative } = { relative: '' }, stats } = record ?? {}
  useEffect(() => {
    if (!stats || stats.size > LARGEST) return setResult({ cause: 'This file is too large to show.' })
    return keepAsking(
      () => store.read(relative),
      ({ text }) => setResult({ text, cause: 'This file is not text.' }),
      ({ code, message }) =>
        setResult(({ text }) =>
          code === 'DISCONNECTED' ? { text, cause: message } : { cause: 'This file cannot be read.' },
        ),
    )
  }, [store, relative, stats, status])
  return result
}
