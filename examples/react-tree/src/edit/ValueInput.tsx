import { useLayoutEffect, useRef, type AriaAttributes, type ReactElement } from 'react'
import { textOf } from '../format'
import type { Schema } from './schema'

interface Props extends AriaAttributes {
  schema: Schema | undefined
  text: string
  placeholder?: string
  autoFocus?: boolean
  /** While this holds, the next key replaces the text. */
  isSelected?: boolean
  onChange(text: string): void
}

/** What `typeof` must say of a value that a schema's own control gives. */
export function typeIn(schema: Schema | undefined): string | undefined {
  if (schema?.enum) return schema.enum.every((one) => typeof one === 'string') ? 'string' : undefined
  return (
    { string: 'string', boolean: 'boolean', number: 'number', integer: 'number' } as Record<string, string>
  )[String(schema?.type)]
}

/** A list, a checkbox or a date field where the schema asks for one, and otherwise text. */
export function ValueInput({
  schema,
  text,
  isSelected,
  onChange,
  placeholder,
  ...rest
}: Props): ReactElement {
  const area = useRef<HTMLTextAreaElement>(null)
  // The value may come after the form.
  useLayoutEffect(() => {
    if (isSelected && document.activeElement === area.current) area.current?.select()
  }, [isSelected, text])
  const shared = {
    'aria-label': 'Value',
    value: text,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
    ...rest,
  }
  if (schema?.enum) {
    const options = schema.enum.map(textOf)
    return (
      <select {...shared}>
        {(options.includes(text) ? options : [text, ...options]).map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    )
  }
  if (schema?.type === 'boolean')
    return (
      <input
        {...shared}
        type="checkbox"
        checked={text === 'true'}
        onChange={(event) => onChange(String(event.target.checked))}
      />
    )
  // A date field would drop a time of day.
  if (schema?.format === 'date' && /^(?:\d{4,6}-\d\d-\d\d)?$/.test(text))
    return <input {...shared} type="date" />
  return (
    <textarea
      {...shared}
      ref={area}
      rows={1}
      spellCheck={false}
      placeholder={placeholder}
      onFocus={(event) => !rest['aria-invalid'] && event.target.select()}
    />
  )
}
