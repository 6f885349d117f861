import { useState, type ReactElement } from 'react'
import { counted } from '../format'
import { Icon } from '../Icon'

const STEP = 200

const isNested = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Date) && Object.keys(value).length > 0

export const DataTree = ({ value }: { value: unknown }): ReactElement => (
  <div className="card data">
    {isNested(value) ? <Fields value={value} depth={0} /> : <Scalar value={value} />}
  </div>
)

function Scalar({ value }: { value: unknown }): ReactElement {
  const isText = typeof value === 'string' || (typeof value === 'object' && value !== null)
  return (
    <span className={`value ${value === null ? 'null' : typeof value}`}>
      {isText ? JSON.stringify(value) : String(value)}
    </span>
  )
}

function Fields({ value, depth }: { value: object; depth: number }): ReactElement {
  const [shown, setShown] = useState(STEP)
  const entries = Object.entries(value)
  return (
    <ul>
      {entries.slice(0, shown).map(([name, item]) => (
        <li key={name}>
          {isNested(item) ? (
            <Branch name={name} value={item} depth={depth} startsOpen={depth < 2 && entries.length <= 20} />
          ) : (
            <div className="leaf">
              <span className="key">{name}</span> <Scalar value={item} />
            </div>
          )}
        </li>
      ))}
      {entries.length > shown && (
        <li>
          <button className="more" onClick={() => setShown(shown * 3)}>
            Show more of {counted(entries.length, 'value')}
          </button>
        </li>
      )}
    </ul>
  )
}

function Branch(props: { name: string; value: object; depth: number; startsOpen: boolean }): ReactElement {
  const { name, value, depth, startsOpen } = props
  const [isOpen, setOpen] = useState(startsOpen)
  return (
    <>
      <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="chevron" />
        <span className="key">{name}</span>
        <span className="muted">
          {counted(Object.keys(value).length, Array.isArray(value) ? 'item' : 'field')}
        </span>
      </button>
      {isOpen && <Fields value={value} depth={depth + 1} />}
    </>
  )
}
