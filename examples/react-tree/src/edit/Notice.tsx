import { useUi } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { Icon } from '../Icon'

const SHOWN_MS = 4000

/** What the last change came to. A refusal stays until it is closed. */
export function Notice(): ReactElement {
  const [{ notice }, setUi] = useUi('/')
  useEffect(() => {
    const timer =
      notice && !notice.isError ? setTimeout(() => setUi({ notice: undefined }), SHOWN_MS) : undefined
    return () => clearTimeout(timer)
  }, [notice, setUi])
  return (
    <aside aria-live="polite" aria-label="Last change">
      {notice && (
        <p className={`notice ${notice.isError ? 'refused' : ''}`}>
          {notice.text}
          <button aria-label="Close" onClick={() => setUi({ notice: undefined })}>
            <Icon name="cross" />
          </button>
        </p>
      )}
    </aside>
  )
}
