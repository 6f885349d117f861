import { useQuery } from 'contexter-store/react'
import { useMemo, type AriaAttributes, type ReactElement } from 'react'
import type { Reference, Schema } from '../edit/schema'
import { valueAt } from '../edit/values'
import { isMap, textOf } from '../format'
import { isTyped } from './formValues'

const MOST_TARGETS = 1000
const INPUT_TYPES: Record<string, string> = { email: 'email', uri: 'url' }

interface Props {
  schema: Schema
  value: unknown
  reference?: Reference | undefined
  attributes: AriaAttributes & { id: string }
  /** A field that is left blank gives undefined. */
  onChange(value: unknown): void
}

type Choice = readonly [value: unknown, label: string]

function Choices({
  choices,
  value,
  attributes,
  onChange,
}: Props & { choices: readonly Choice[] }): ReactElement {
  const text = value === null ? '' : textOf(value)
  const all: Choice[] = [
    [undefined, ''],
    ...(text === '' || choices.some(([one]) => textOf(one) === text) ? [] : [[value, text] as const]),
    ...choices,
  ]
  return (
    <select {...attributes} value={text} onChange={(event) => onChange(all[event.target.selectedIndex]![0])}>
      {all.map(([one, label], i) => (
        <option key={i} value={textOf(one)}>
          {label}
        </option>
      ))}
    </select>
  )
}

/** The files, the rows or the keys that an id can name. With too many to list, it is typed. */
function Targets(props: Props & { reference: Reference }): ReactElement {
  const { in: place, by } = props.reference
  const from = by ? place : [place, `${place}.*`]
  const { total } = useQuery({ from, limit: 0 })
  const { files } = useQuery({ from, limit: total > MOST_TARGETS ? 0 : MOST_TARGETS })
  const choices = useMemo(() => {
    const folder = `/${place}/`.replace(/\/+/g, '/')
    const targets = files.flatMap(({ path, data }): [unknown, unknown][] => {
      if (by) return [data].flat().map((row) => [valueAt(row, by.split('.')), row])
      return path.relative.startsWith(folder)
        ? [[path.relative.slice(folder.length, -path.ext.length), data]]
        : Object.entries(isMap(data) ? data : {})
    })
    return targets.flatMap(([id, data]): Choice[] => {
      const name = valueAt(data, ['title']) ?? valueAt(data, ['name'])
      return id === undefined
        ? []
        : [
            [
              props.schema.type === 'string' ? textOf(id) : id,
              typeof name === 'string' && name !== id ? `${name} (${textOf(id)})` : textOf(id),
            ],
          ]
    })
  }, [files, place, by, props.schema.type])
  return total > MOST_TARGETS ? (
    <Control {...props} reference={undefined} />
  ) : (
    <Choices {...props} choices={choices} />
  )
}

/** The input that a schema asks for. The schema decides a value's type, and not how its text looks. */
export function Control(props: Props): ReactElement {
  const { schema, value, reference, attributes, onChange } = props
  if (reference) return <Targets {...props} reference={reference} />
  if (schema.enum) return <Choices {...props} choices={schema.enum.map((one) => [one, textOf(one)])} />
  if (schema.type === 'boolean')
    return (
      <input
        {...attributes}
        type="checkbox"
        checked={(value ?? schema.default) === true}
        onChange={(event) => onChange(event.target.checked)}
      />
    )

  const text = isTyped(value) ? value.$typed : value === null ? '' : textOf(value)
  const isText = schema.type === 'string' || (!schema.type && typeof value === 'string')
  const type =
    schema.type === 'integer'
      ? 'number'
      : schema.type === 'array'
        ? 'object'
        : (schema.type as string | undefined)
  const shared = {
    ...attributes,
    value: text,
    placeholder: schema.default === undefined ? undefined : textOf(schema.default),
    onChange: ({ target }: { target: { value: string } }) =>
      onChange(target.value === '' ? undefined : isText ? target.value : { $typed: target.value, type }),
  }
  // A date field would drop a time of day, or hide a wrong date.
  if (schema.format === 'date' && /^(?:\d{4,6}-\d\d-\d\d)?$/.test(text))
    return <input {...shared} type="date" />
  if (type === 'number' || schema.format)
    return (
      <input
        {...shared}
        type={INPUT_TYPES[schema.format ?? ''] ?? 'text'}
        inputMode={type === 'number' ? 'decimal' : undefined}
      />
    )
  return (
    <textarea
      {...shared}
      rows={1}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return
        event.preventDefault()
        event.currentTarget.form!.requestSubmit()
      }}
    />
  )
}
