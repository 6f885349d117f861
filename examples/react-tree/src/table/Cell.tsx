import { useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import type { Keys } from '../edit/drafts'
import { Field } from '../edit/Field'
import { beginValue } from '../edit/values'
import type { Editable } from '../edit/written'
import { cellTextOf } from '../format'
import { Marked } from '../preview/found'

const LONGEST = 200

interface Props {
  value: unknown
  file: Editable | undefined
  keys: Keys
  label: string
  /** Another value of its column, for the type of one that is missing. */
  like: unknown
}

export function Cell({ value, file, keys, label, like }: Props): ReactElement {
  const store = useStore()
  const text = cellTextOf(value).slice(0, LONGEST)
  if (!file)
    return (
      <span className="cell" title={text}>
        <Marked text={text} />
      </span>
    )
  return (
    <Field
      spot={{ path: file.path, of: 'value', keys }}
      label={`Edit ${label}`}
      className="cell"
      tabIndex={-1}
      begin={() => beginValue(store, file, keys, like)}
    >
      <Marked text={text} />
    </Field>
  )
}

export const fieldOf = (row: unknown, field: string | number): unknown =>
  Object.hasOwn(Object(row), field) ? (row as Record<string, unknown>)[field] : undefined
