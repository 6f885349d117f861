import { useId, type ReactElement, type ReactNode } from 'react'
import type { Keys } from '../edit/drafts'
import { simplify, type Schema } from '../edit/schema'
import { isMap } from '../format'
import { Icon } from '../Icon'
import { Control } from './Control'
import { isTyped } from './formValues'

export interface FormState {
  readonly root: Schema
  readonly errors: ReadonlyMap<string, string>
  /** An undefined value is taken out. */
  set(keys: Keys, value: unknown): void
}

interface Props {
  schema: Schema
  value: unknown
  keys: Keys
  form: FormState
}

/** `publishedAt` and `published_at` both give "Published at". */
const toLabel = (key: string): string =>
  key
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/[_-]+/g, ' ')
    .replace(/^./, (first) => first.toUpperCase())

/** The schema's fields, and then any others that the file has or lacks, so that each error has its place. */
export function Fields({ schema, value, keys, form }: Props): ReactElement[] {
  const own = isMap(value) ? value : {}
  const names = new Set([
    ...Object.keys(schema.properties ?? {}),
    ...(schema.required ?? []),
    ...Object.keys(own),
  ])
  names.delete('$schema')
  return [...names].map((name) => {
    const field = simplify(schema.properties?.[name], form.root)
    return (
      <Field
        key={name}
        label={field.title ?? toLabel(name)}
        isRequired={schema.required?.includes(name)}
        schema={field}
        value={own[name]}
        keys={[...keys, name]}
        form={form}
      />
    )
  })
}

function Field({
  label,
  isRequired,
  ...props
}: Props & { label: string; isRequired?: boolean }): ReactElement {
  const { schema, value, keys, form } = props
  const id = useId()
  const isItem = typeof keys.at(-1) === 'number'
  const isBlank = value === undefined || value === null
  const isList = schema.type === 'array' && (isBlank || Array.isArray(value))
  const isGroup = Boolean(schema.properties) && (isBlank || (isMap(value) && !isTyped(value)))
  const path = keys.join('.')
  // A value that is typed as JSON has no fields of its own to show their errors.
  const error =
    form.errors.get(path) ??
    (isList || isGroup ? undefined : [...form.errors].find(([one]) => one.startsWith(`${path}.`))?.join(': '))
  const caption = (
    <>
      {label}
      {!isRequired && !isItem && <span className="muted"> (optional)</span>}
    </>
  )
  const notes = (
    <div id={`${id}-notes`} className="notes">
      {schema.description && <p className="muted">{schema.description}</p>}
      {error && <p className="refusal">{error}</p>}
    </div>
  )
  const remove = (isItem || ((isList || isGroup) && !isRequired && !isBlank)) && (
    <button
      type="button"
      className="remove"
      aria-label={`Remove ${label}`}
      onClick={() => form.set(keys, undefined)}
    >
      <Icon name="cross" />
    </button>
  )
  const add = (text: string, at: Keys, blank: unknown): ReactNode => (
    <button type="button" className="add" onClick={() => form.set(at, blank)}>
      <Icon name="plus" /> {text}
    </button>
  )

  if (!isList && !isGroup)
    return (
      <div className={`row ${isItem ? 'item' : ''}`}>
        <label htmlFor={id}>{caption}</label>
        <Control
          schema={schema}
          value={value}
          reference={form.root['x-references']?.[keys.filter((key) => typeof key === 'string').join('.')]}
          attributes={{
            id,
            'aria-required': isRequired,
            'aria-invalid': Boolean(error),
            'aria-describedby': `${id}-notes`,
          }}
          onChange={(next) => form.set(keys, isItem ? (next ?? null) : next)}
        />
        {remove}
        {notes}
      </div>
    )

  const items = isList ? ((value ?? []) as unknown[]) : []
  const itemSchema = simplify(schema.items, form.root)
  return (
    <fieldset aria-describedby={`${id}-notes`}>
      <legend>
        {caption} {remove}
      </legend>
      {notes}
      {items.map((item, i) => (
        <Field
          key={i}
          label={`${label} ${i + 1}`}
          schema={itemSchema}
          value={item}
          keys={[...keys, i]}
          form={form}
        />
      ))}
      {isList && add(`Add to ${label}`, [...keys, items.length], itemSchema.properties ? {} : null)}
      {isList && isBlank && isRequired && add('Leave it empty', keys, [])}
      {isGroup && (isBlank && !isRequired && !isItem ? add(`Add ${label}`, keys, {}) : <Fields {...props} />)}
    </fieldset>
  )
}
