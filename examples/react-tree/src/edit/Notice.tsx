import { useStore, useUi } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { Icon } from '../Icon'
import { historyOf } from './changes'

const SHOWN_MS = 4000

/** What the last change came to. A refusal stays until it is closed. */
export function Notice(): ReactElement {
  const store = useStore()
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
          {notice.canSkip && (
            <button
              className="button"
              title="Leaves it as it is, so that earlier steps can be undone"
              onClick={() => (historyOf(store).skip(), setUi({ notice: undefined }))}
            >
              Skip this step
            </button>
          )}
          <button aria-label="Close" onClick={() => setUi({ notice: undefined })}>
            <Icon name="cross" />
          </button>
        </p>
      )}
    </aside>
  )
}
