import type { FileRecord } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import {
  useEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
  type SyntheticEvent,
} from 'react'
import {
  discardDraft,
  dropDraft,
  putDraft,
  selectDraft,
  useDraft,
  type Keys,
  type Spot,
} from '../edit/drafts'
import { schemaAt, simplify, type Schema } from '../edit/schema'
import { Fields } from './Fields'
import { errorsByField, followFile, saveForm, withValue } from './formValues'

interface Props {
  path: string
  /** Undefined for a file that is still to be made. */
  record: FileRecord | undefined
  schema: Schema
  /** As it is written in the file. */
  data: unknown
}

export const hasForm = (schema: Schema | undefined): schema is Schema =>
  Boolean(schemaAt(schema, [])?.properties)

/** A file's fields as its schema describes them. They are saved together, when all are valid. */
export function SchemaForm({ path, record, schema, data }: Props): ReactElement {
  const store = useStore()
  const spot: Spot = { path, of: 'form' }
  const draft = useDraft(spot)
  const [isSaving, setSaving] = useState(false)
  const written = record && JSON.stringify(data ?? {})
  const errors = errorsByField(
    draft?.error?.message ?? (record?.error?.code === 'SCHEMA' ? record.error.message : undefined),
  )

  // Whoever has named a new file goes on with its first field.
  const element = useRef<HTMLFormElement>(null)
  const isNew = !record && draft?.baseText === undefined
  useEffect(() => {
    if (isNew) element.current!.querySelector<HTMLElement>('input, textarea, select')?.focus()
  }, [isNew])

  function set(keys: Keys, value: unknown): void {
    const last = followFile(
      selectDraft(store.getState(), spot) ?? { ...spot, text: written ?? '{}', baseText: written },
      written,
    )
    const text = JSON.stringify(withValue(JSON.parse(last.text), keys, value))
    if (text === last.baseText) dropDraft(store, spot)
    else putDraft(store, { ...last, text })
  }

  async function save(event: SyntheticEvent): Promise<void> {
    event.preventDefault()
    if (!draft || isSaving) return
    setSaving(true)
    await saveForm(store, draft)
    setSaving(false)
    if (selectDraft(store.getState(), spot)?.error)
      requestAnimationFrame(() => element.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus())
  }

  const onKeyDown = (event: KeyboardEvent): unknown =>
    event.key === 's' && (event.ctrlKey || event.metaKey) && (event.stopPropagation(), save(event))
  return (
    <form
      ref={element}
      className="card schema-form"
      aria-label="Fields"
      aria-busy={isSaving}
      noValidate
      onSubmit={save}
      onKeyDown={onKeyDown}
    >
      <Fields
        schema={simplify(schema, schema)}
        value={JSON.parse(draft ? followFile(draft, written).text : (written ?? '{}'))}
        keys={[]}
        form={{ root: schema, errors, set }}
      />
      <div className="actions">
        <button className="button primary" disabled={!draft}>
          {record ? 'Save' : 'Create'}
        </button>
        {draft && (
          <button className="button" type="button" onClick={() => discardDraft(store, draft)}>
            Discard
          </button>
        )}
        <span className={draft?.error ? 'refusal' : 'muted'} role="alert">
          {errors.get('') ?? (draft?.error ? 'Not saved. See the marked fields.' : draft && 'Not saved')}
        </span>
      </div>
    </form>
  )
}
