import { useStore } from 'contexter-store/react'
import { useState, type ReactElement } from 'react'
import { putDraft, type Keys } from '../edit/drafts'
import { Field } from '../edit/Field'
import { beginValue, itemAt, removeValue, typeOf } from '../edit/values'
import type { Editable } from '../edit/written'
import { counted, isMap } from '../format'
import { Icon } from '../Icon'

const STEP = 200

interface Props<Value = unknown> {
  value: Value
  keys: Keys
  file: Editable | undefined
}

const isNested = (value: unknown): value is object => isMap(value) || Array.isArray(value)

const nameOf = (keys: Keys): string => keys.join('.') || 'the file'

export const DataTree = ({ value, file }: Omit<Props, 'keys'>): ReactElement => (
  <div className="card data">
    {isNested(value) ? (
      <Entries value={value} keys={[]} file={file} />
    ) : (
      <Scalar value={value} keys={[]} file={file} />
    )}
  </div>
)

function Scalar({ value, keys, file }: Props): ReactElement {
  const store = useStore()
  const className = `value ${value === null ? 'null' : typeof value}`
  const text = typeof value === 'string' || typeof value === 'object' ? JSON.stringify(value) : String(value)
  if (!file) return <span className={className}>{text}</span>
  return (
    <Field
      spot={{ path: file.path, of: 'value', keys }}
      label={`Edit ${nameOf(keys)}`}
      className={className}
      begin={() => beginValue(store, file, keys)}
    >
      {text}
    </Field>
  )
}

function Entries({ value, keys, file }: Props<object>): ReactElement {
  const store = useStore()
  const [shown, setShown] = useState(STEP)
  const isList = Array.isArray(value)
  const entries: [string | number, unknown][] = isList ? [...value.entries()] : Object.entries(value)
  const spot = { path: file?.path ?? '', of: 'entry', keys } as const
  const blank = isList ? { type: typeOf(value.at(-1)) } : { name: '' }
  return (
    <ul>
      {entries.slice(0, shown).map(([key, item]) => (
        <Entry
          key={key}
          value={item}
          keys={[...keys, key]}
          file={file}
          startsOpen={keys.length < 2 && entries.length <= 20}
        />
      ))}
      {entries.length > shown && (
        <li>
          <button className="more" onClick={() => setShown(shown * 3)}>
            Show more of {counted(entries.length, 'value')}
          </button>
        </li>
      )}
      {entries.length === 0 && !file && <li className="leaf muted">{isList ? '[]' : '{}'}</li>}
      {file && (
        <li>
          <Field
            spot={spot}
            label={`Add to ${nameOf(keys)}`}
            className="add"
            begin={() =>
              putDraft(store, {
                ...spot,
                ...blank,
                item: itemAt(file.written?.data, keys),
                text: '',
                isUntouched: true,
              })
            }
          >
            <Icon name="plus" /> {isList ? 'Add an item' : 'Add a key'}
          </Field>
        </li>
      )}
    </ul>
  )
}

function Entry({ value, keys, file, startsOpen }: Props & { startsOpen: boolean }): ReactElement {
  const store = useStore()
  const [isOpen, setOpen] = useState(startsOpen)
  const key = <span className="key">{keys.at(-1)}</span>
  return (
    <li>
      <div className={isNested(value) ? 'branch' : 'leaf'}>
        {isNested(value) ? (
          <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <Icon name="chevron" />
            {key}
            <span className="muted">
              {counted(Object.keys(value).length, Array.isArray(value) ? 'item' : 'field')}
            </span>
          </button>
        ) : (
          <>
            {key} <Scalar value={value} keys={keys} file={file} />
          </>
        )}
        {file && (
          <button
            className="remove"
            aria-label={`Remove ${nameOf(keys)}`}
            onClick={() => removeValue(store, file.path, keys, value)}
          >
            <Icon name="cross" />
          </button>
        )}
      </div>
      {isOpen && isNested(value) && <Entries value={value} keys={keys} file={file} />}
    </li>
  )
}
