import { useEffect, useRef, useState, type ReactElement, type ReactNode, type SyntheticEvent } from 'react'
import { inPlainWords } from './changes'

interface Props {
  title: string
  verb: string
  /** The dialog closes unless this gives `false` or rejects. The signal aborts if it is closed first. */
  onSubmit(cancelled: AbortSignal): Promise<unknown>
  onClose(): void
  children: ReactNode
}

/** A modal form, which shows why its action was refused. */
export function Dialog({ title, verb, onSubmit, onClose, children }: Props): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null)
  const [{ error, isBusy }, setOutcome] = useState<{ error?: string; isBusy?: boolean }>({})
  const [closing] = useState(() => new AbortController())
  useEffect(() => dialog.current!.showModal(), [])

  function submit(event: SyntheticEvent): void {
    event.preventDefault()
    if (isBusy) return
    setOutcome({ isBusy: true })
    onSubmit(closing.signal).then(
      (result) => (result === false ? setOutcome({}) : dialog.current?.close()),
      (thrown) => setOutcome({ error: inPlainWords(thrown) }),
    )
  }

  return (
    <dialog ref={dialog} aria-labelledby="question" onClose={() => (closing.abort(), onClose())}>
      <form onSubmit={submit} aria-busy={isBusy}>
        <h3 id="question">{title}</h3>
        {children}
        <p className="refusal" role="alert">
          {error}
        </p>
        <div className="actions">
          <button className="button primary">{verb}</button>
          <button className="button" type="button" onClick={() => (closing.abort(), dialog.current!.close())}>
            Cancel
          </button>
        </div>
      </form>
    </dialog>
  )
}
