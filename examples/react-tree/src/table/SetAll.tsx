import type { FileRecord, Store } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useState, type ReactElement } from 'react'
import { remember } from '../edit/changes'
import { Dialog } from '../edit/Dialog'
import { useSchema } from '../edit/schema'
import { typeIn, ValueInput } from '../edit/ValueInput'
import { toValue, typeOf } from '../edit/values'
import { counted, isMap } from '../format'
import { fieldOf } from './Cell'

/** Sets one field in all of these files, or in none. Each keeps the type that it has there. */
async function setAll(
  store: Store,
  paths: readonly string[],
  field: string,
  text: string,
  type?: string,
): Promise<void> {
  let done: { path: string; bytes: Uint8Array; replaces: string }[] = []
  await store.transaction(async (tx) => {
    done = []
    for (const path of paths) {
      const { bytes } = await tx.read(path)
      const { version } = await tx.edit(path, ({ data }) => {
        if (!isMap(data)) throw new Error('It has no fields.')
        data[field] = toValue({ text, type: type ?? typeOf(fieldOf(data, field)) })
      })
      done.push({ path, bytes, replaces: version })
    }
  })
  remember(store, `Set ${field} in ${counted(paths.length, 'file')}`, () =>
    store.transaction(async (tx) => {
      for (const { path, bytes, replaces } of done) await tx.write(path, bytes, { replaces })
    }),
  )
}

interface Props {
  /** The rows that the filter leaves. */
  files: readonly FileRecord[]
  fields: readonly string[]
}

export function SetAll({ files, fields }: Props): ReactElement {
  const [paths, setPaths] = useState<string[]>()
  const editable = files.filter(({ type }) => type === 'page' || type === 'datafile')
  return (
    <>
      <button
        className="button"
        disabled={editable.length === 0}
        onClick={() => setPaths(editable.map(({ path }) => path.relative))}
      >
        Set a value
      </button>
      {paths && <Form paths={paths} fields={fields} onClose={() => setPaths(undefined)} />}
    </>
  )
}

function Form({
  paths,
  fields,
  onClose,
}: Pick<Props, 'fields'> & { paths: string[]; onClose(): void }): ReactElement {
  const store = useStore()
  const [field, setField] = useState('')
  const [text, setText] = useState('')
  const schema = useSchema(paths[0], [field])
  const type = typeIn(schema)
  const value = type === 'boolean' ? String(text === 'true') : text
  return (
    <Dialog
      title={`Set a value in ${counted(paths.length, 'file')}`}
      verb="Set"
      onClose={onClose}
      onSubmit={() => setAll(store, paths, field, value, type)}
    >
      <label>
        <span className="muted">Field</span>
        <input
          list="fields"
          required
          spellCheck={false}
          value={field}
          onChange={(event) => setField(event.target.value)}
        />
      </label>
      <datalist id="fields">
        {fields.map((one) => (
          <option key={one} value={one} />
        ))}
      </datalist>
      <label>
        <span className="muted">Value</span>
        <ValueInput
          schema={schema}
          text={text}
          placeholder="Text, or JSON such as 1, true or []"
          onChange={setText}
        />
      </label>
    </Dialog>
  )
}
