import { useStore } from 'contexter-store/react'
import { useState, type ReactElement } from 'react'
import { putDraft, type Keys } from '../edit/drafts'
import { Field } from '../edit/Field'
import { beginValue, removeValue, typeOf } from '../edit/values'
import { counted, isMap } from '../format'
import { Icon } from '../Icon'

const STEP = 200

interface Props<Value = unknown> {
  value: Value
  keys: Keys
  /** The file, where it can be edited. */
  path: string | undefined
}

const isNested = (value: unknown): value is object => isMap(value) || Array.isArray(value)

const nameOf = (keys: Keys): string => keys.join('.') || 'the file'

export const DataTree = ({ value, path }: Omit<Props, 'keys'>): ReactElement => (
  <div className="card data">
    {isNested(value) ? (
      <Entries value={value} keys={[]} path={path} />
    ) : (
      <Scalar value={value} keys={[]} path={path} />
    )}
  </div>
)

function Scalar({ value, keys, path }: Props): ReactElement {
  const store = useStore()
  const className = `value ${value === null ? 'null' : typeof value}`
  const text = typeof value === 'string' || typeof value === 'object' ? JSON.stringify(value) : String(value)
  if (!path) return <span className={className}>{text}</span>
  return (
    <Field
      spot={{ path, of: 'value', keys }}
      label={`Edit ${nameOf(keys)}`}
      className={className}
      begin={() => beginValue(store, path, keys)}
    >
      {text}
    </Field>
  )
}

function Entries({ value, keys, path }: Props<object>): ReactElement {
  const store = useStore()
  const [shown, setShown] = useState(STEP)
  const isList = Array.isArray(value)
  const entries: [string | number, unknown][] = isList ? [...value.entries()] : Object.entries(value)
  const spot = { path: path!, of: 'entry', keys } as const
  const blank = isList ? { type: typeOf(value.at(-1)) } : { name: '' }
  return (
    <ul>
      {entries.slice(0, shown).map(([key, item]) => (
        <Entry
          key={key}
          value={item}
          keys={[...keys, key]}
          path={path}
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
      {entries.length === 0 && !path && <li className="leaf muted">{isList ? '[]' : '{}'}</li>}
      {path && (
        <li>
          <Field
            spot={spot}
            label={`Add to ${nameOf(keys)}`}
            className="add"
            begin={() => putDraft(store, { ...spot, ...blank, text: '', isUntouched: true })}
          >
            <Icon name="plus" /> {isList ? 'Add an item' : 'Add a key'}
          </Field>
        </li>
      )}
    </ul>
  )
}

function Entry({ value, keys, path, startsOpen }: Props & { startsOpen: boolean }): ReactElement {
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
            {key} <Scalar value={value} keys={keys} path={path} />
          </>
        )}
        {path && (
          <button
            className="remove"
            aria-label={`Remove ${nameOf(keys)}`}
            onClick={() => removeValue(store, path, keys, value)}
          >
            <Icon name="cross" />
          </button>
        )}
      </div>
      {isOpen && isNested(value) && <Entries value={value} keys={keys} path={path} />}
    </li>
  )
}
