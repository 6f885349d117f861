import type { Group } from 'contexter-store/browser'
import { useSelector, useStore } from 'contexter-store/react'
import { useState, type ReactElement, type ReactNode } from 'react'
import { cellTextOf, counted } from '../format'
import { Icon } from '../Icon'
import { adjust, selectPlace } from '../place'

/** The values that a field's filter offers. */
export const MOST_VALUES = 200

interface Props {
  fields: readonly string[]
  /** The values of the field that is filtered by, the commonest first. */
  groups: readonly Group[]
  shown: number
  total: number
  children?: ReactNode
}

/** A table's filters. They live in the URL. */
export function TableBar({ fields, groups, shown, total, children }: Props): ReactElement {
  const store = useStore()
  const { text = '', field = '', value = '' } = useSelector(selectPlace)
  const [wasAsked, setByField] = useState(false)
  const isByField = wasAsked || field !== ''
  const labelOf = (key: unknown, count: number): string =>
    `${cellTextOf(key).slice(0, 60) || '(empty)'} (${count.toLocaleString('en')})`
  const options = groups.map(({ key, count }) => [JSON.stringify(key), labelOf(key, count)] as const)
  return (
    <div className="actions">
      <label className="filter">
        <Icon name="search" />
        <input
          aria-label="Filter rows"
          placeholder="Filter rows"
          value={text}
          onChange={(event) => adjust(store, { text: event.target.value })}
        />
      </label>
      {fields.length > 0 && !isByField && (
        <button className="button" onClick={() => setByField(true)}>
          By field
        </button>
      )}
      {isByField && (
        <select
          aria-label="Filter by field"
          autoFocus={!field}
          value={field}
          onChange={(event) => adjust(store, { field: event.target.value, value: undefined })}
        >
          <option value="">Choose a field</option>
          {fields.map((one) => (
            <option key={one}>{one}</option>
          ))}
        </select>
      )}
      {field && (
        <select
          aria-label={`Only where ${field} is`}
          value={value}
          onChange={(event) => adjust(store, { value: event.target.value })}
        >
          <option value="">Any</option>
          {value && !options.some(([json]) => json === value) && (
            <option value={value}>{labelOf(valueIn(value), shown)}</option>
          )}
          {options.map(([json, label]) => (
            <option key={json} value={json}>
              {label}
            </option>
          ))}
          {groups.length === MOST_VALUES && (
            <option disabled>Only the {MOST_VALUES} commonest are listed</option>
          )}
        </select>
      )}
      <span className="muted spacer">
        {(text.trim() || value) && `${shown.toLocaleString('en')} of `}
        {counted(total, 'row')}
      </span>
      {children}
    </div>
  )
}

/** The value in the URL, which anyone may have changed. */
export function valueIn(json: string | undefined): string | number | boolean | undefined {
  try {
    return json ? JSON.parse(json) : undefined
  } catch {
    return json
  }
}
