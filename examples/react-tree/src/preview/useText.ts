import type { FileRecord } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useEffect, useState } from 'react'

const LARGEST = 5e6

/** A file's text. Null where it is binary, too large or not given out, and undefined until that is known. */
export function useText(record: FileRecord | undefined): string | null | undefined {
  const store = useStore()
  const [text, setText] = useState<string | null>()
  const { path: { relative } = { relative: '' }, stats } = record ?? {}
  useEffect(() => {
    if (!stats || stats.size > LARGEST) return setText(null)
    let isCurrent = true
    void store
      .read(relative)
      .catch(() => ({ text: undefined }))
      .then((contents) => isCurrent && setText(contents.text ?? null))
    return () => void (isCurrent = false)
  }, [store, relative, stats])
  return text
}
