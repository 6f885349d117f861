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
import { discardDraft, dropDraft, putDraft, useDraft, type Draft, type Spot } from './drafts'
import { schemaAt, useSchema } from './schema'
import { typeIn, ValueInput } from './ValueInput'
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
            ? event.currentTarget.nextElementSibling
                ?.querySelector<HTMLElement>('[aria-label=Value]')
                ?.focus()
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
  const schema = schemaAt(useSchema(draft.of === 'value' ? draft.path : undefined).schema, draft.keys ?? [])
  const form = useRef<HTMLSpanElement>(null)
  // In a table, it opens to the left where it would pass the right edge.
  useLayoutEffect(() => {
    const edge = form.current!.closest('.scroller')
    const over = edge
      ? form.current!.getBoundingClientRect().right - edge.getBoundingClientRect().left - edge.clientWidth
      : 0
    if (over > 0) form.current!.style.translate = `${-over - 4}px`
    if (isNew) form.current!.scrollIntoView({ block: 'nearest', inline: 'nearest' })
  }, [isNew])
  const type = (fields: Partial<Draft>): void =>
    putDraft(store, { ...draft, ...fields, isUntouched: false, error: undefined })

  async function save(): Promise<void> {
    if (isSaving) return
    setSaving(true)
    const isSaved = await saveDraft(store, draft, typeIn(schema))
    setSaving(false)
    const focused = document.activeElement
    if (isSaved && (focused === document.body || opener()?.parentElement?.contains(focused)))
      opener()?.focus()
  }

  function discard(): void {
    opener()?.focus()
    discardDraft(store, draft)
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
      ref={form}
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
      <ValueInput
        schema={schema}
        text={draft.text}
        aria-describedby={hint}
        aria-invalid={Boolean(draft.error)}
        placeholder={draft.type ? undefined : 'Text, or JSON such as 1, true or []'}
        autoFocus={isNew && draft.name === undefined}
        isSelected={draft.isUntouched}
        onChange={(text) => type({ text })}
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
