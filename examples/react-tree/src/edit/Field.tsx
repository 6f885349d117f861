import { useStore } from 'contexter-store/react'
import {
  useId,
  useLayoutEffect,
  useRef,
  useState,
  type FocusEvent,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { dropDraft, putDraft, useDraft, type Draft, type Spot } from './drafts'
import { saveDraft } from './values'

interface Props {
  spot: Spot
  label: string
  /** Puts the draft into the store. */
  begin(): unknown
  className?: string
  tabIndex?: number
  children: ReactNode
}

/** A button that opens a form in its place. The form is there for as long as its draft is. */
export function Field({ spot, label, begin, className, tabIndex, children }: Props): ReactElement {
  const draft = useDraft(spot)
  const button = useRef<HTMLButtonElement>(null)
  return (
    <span className="field">
      <button
        ref={button}
        className={className}
        title={label}
        tabIndex={tabIndex}
        aria-expanded={Boolean(draft)}
        onClick={(event) =>
          draft
            ? event.currentTarget.nextElementSibling?.querySelector('textarea')?.focus()
            : (event.currentTarget.focus(), begin())
        }
      >
        {children}
      </button>
      {draft && <Form draft={draft} label={label} opener={() => button.current} />}
    </span>
  )
}

function Form({
  draft,
  label,
  opener,
}: {
  draft: Draft
  label: string
  opener(): HTMLElement | null
}): ReactElement {
  const store = useStore()
  const hint = useId()
  const [isSaving, setSaving] = useState(false)
  // A draft that only comes back into view must not take the focus.
  const [isNew] = useState(() => opener() !== null && document.activeElement === opener())
  const input = useRef<HTMLTextAreaElement>(null)
  // The value may come after the form.
  useLayoutEffect(() => {
    if (draft.isUntouched && document.activeElement === input.current) input.current?.select()
  }, [draft.isUntouched, draft.text])
  const type = (fields: Partial<Draft>): void =>
    putDraft(store, { ...draft, ...fields, isUntouched: false, error: undefined })

  async function save(): Promise<void> {
    if (isSaving) return
    setSaving(true)
    const isSaved = await saveDraft(store, draft)
    setSaving(false)
    const focused = document.activeElement
    if (isSaved && (focused === document.body || opener()?.parentElement?.contains(focused)))
      opener()?.focus()
  }

  function discard(): void {
    opener()?.focus()
    dropDraft(store, draft)
  }

  function onBlur({ currentTarget, relatedTarget }: FocusEvent): void {
    if (draft.isUntouched && !isSaving && !currentTarget.parentElement!.contains(relatedTarget))
      dropDraft(store, draft)
  }

  function onKeyDown(event: KeyboardEvent): void {
    event.stopPropagation()
    const isSave =
      (event.key === 's' && (event.ctrlKey || event.metaKey)) ||
      (event.key === 'Enter' && !event.shiftKey && !(event.target instanceof HTMLButtonElement))
    if (event.nativeEvent.isComposing || (!isSave && event.key !== 'Escape')) return
    event.preventDefault()
    if (isSave) void save()
    else discard()
  }

  return (
    <span
      className="form"
      tabIndex={-1}
      role="group"
      aria-label={label}
      aria-busy={isSaving}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    >
      {draft.name !== undefined && (
        <input
          aria-label="Key"
          placeholder="Key"
          autoFocus={isNew}
          value={draft.name}
          onChange={(event) => type({ name: event.target.value })}
        />
      )}
      <textarea
        ref={input}
        aria-label="Value"
        aria-describedby={hint}
        aria-invalid={Boolean(draft.error)}
        placeholder={draft.type ? undefined : 'Text, or JSON such as 1, true or []'}
        rows={1}
        spellCheck={false}
        autoFocus={isNew && draft.name === undefined}
        value={draft.text}
        onFocus={(event) => !draft.error && event.target.select()}
        onChange={(event) => type({ text: event.target.value })}
      />
      <span id={hint} className="refusal" role="alert">
        {draft.error?.message}
      </span>
      <span className="actions">
        <button className="button primary" onClick={save}>
          Save
        </button>
        <button className="button" onClick={discard}>
          Discard
        </button>
      </span>
    </span>
  )
}
