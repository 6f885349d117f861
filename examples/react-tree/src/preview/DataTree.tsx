import { useStore } from 'contexter-store/react'
import { useState, type ReactElement } from 'react'
import { putDraft, type Keys } from '../edit/drafts'
import { Field } from '../edit/Field'
import { beginValue, itemAt, removeValue, typeOf } from '../edit/values'
import type { Editable } from '../edit/written'
import { counted, isMap } from '../format'
import { Icon } from '../Icon'
import { bestMatch, Marked, useFinder, useMarkInView } from './found'

const STEP = 200

interface Props<Value = unknown> {
  value: Value
  keys: Keys
  file: Editable | undefined
}

const isNested = (value: unknown): value is object => isMap(value) || Array.isArray(value)

const nameOf = (keys: Keys): string => keys.join('.') || 'the file'

export function DataTree({ value, file }: Omit<Props, 'keys'>): ReactElement {
  // A new search opens other branches.
  const finder = useFinder()
  return (
    <div ref={useMarkInView()} className="card data">
      {isNested(value) ? (
        <Entries key={finder?.source} value={value} keys={[]} file={file} />
      ) : (
        <Scalar value={value} keys={[]} file={file} />
      )}
    </div>
  )
}

function Scalar({ value, keys, file }: Props): ReactElement {
  const store = useStore()
  const className = `value ${value === null ? 'null' : typeof value}`
  const text = typeof value === 'string' || typeof value === 'object' ? JSON.stringify(value) : String(value)
  if (!file)
    return (
      <span className={className}>
        <Marked text={text} />
      </span>
    )
  return (
    <Field
      spot={{ path: file.path, of: 'value', keys }}
      label={`Edit ${nameOf(keys)}`}
      className={className}
      begin={() => beginValue(store, file, keys)}
    >
      <Marked text={text} />
    </Field>
  )
}

function Entries({ value, keys, file }: Props<object>): ReactElement {
  const store = useStore()
  const isList = Array.isArray(value)
  const entries: [string | number, unknown][] = isList ? [...value.entries()] : Object.entries(value)
  const finder = useFinder()
  const [best] = useState(() => bestMatch(isList ? value : entries, finder))
  const [shown, setShown] = useState(Math.max(STEP, best + 10))
  const spot = { path: file?.path ?? '', of: 'entry', keys } as const
  const blank = isList ? { type: typeOf(value.at(-1)) } : { name: '' }
  return (
    <ul>
      {entries.slice(0, shown).map(([key, item], i) => (
        <Entry
          key={key}
          value={item}
          keys={[...keys, key]}
          file={file}
          startsOpen={i === best || (keys.length < 2 && entries.length <= 20)}
          isBest={i === best}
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

function Entry({
  value,
  keys,
  file,
  startsOpen,
  isBest,
}: Props & { startsOpen: boolean; isBest: boolean }): ReactElement {
  const store = useStore()
  const [isOpen, setOpen] = useState(startsOpen)
  const key = (
    <span className="key">
      <Marked text={String(keys.at(-1))} />
    </span>
  )
  return (
    <li>
      <div className={isNested(value) ? 'branch' : `leaf ${isBest ? 'best' : ''}`}>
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
