import { runQuery, type FileQuery, type Recipe } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import { useEffect, useState, type ReactElement } from 'react'
import { changeUnless, inPlainWords, tell } from '../edit/changes'
import { Dialog } from '../edit/Dialog'
import { schemaAt, useSchema } from '../edit/schema'
import { typeIn, ValueInput } from '../edit/ValueInput'
import { toValue, typeOf, valueAt } from '../edit/values'
import { counted, isMap } from '../format'
import { Diff } from '../git/Diff'
import { mayChange } from '../rights'

/** Files that are asked for together take two requests in all. */
const AT_ONCE = 250
const TYPING_MS = 200

/** Sets a field, which keeps the type that it has. `seo.noindex` is a nested key, unless the file has one of that name. */
const recipeFor =
  (field: string, text: string, type: string | undefined): Recipe =>
  ({ data }) => {
    const keys = Object.hasOwn(Object(data), field) ? [field] : field.split('.')
    let holder: unknown = data
    for (const key of keys.slice(0, -1))
      holder = isMap(holder) ? (Object.hasOwn(holder, key) ? holder[key] : (holder[key] = {})) : undefined
    if (!isMap(holder) || keys.some((key) => key === '' || key === '__proto__'))
      throw new Error(`It cannot have the field ${field}.`)
    holder[keys.at(-1)!] = toValue({ text, type: type ?? typeOf(valueAt(holder, keys.slice(-1))) })
  }

interface Props {
  /** The rows that the filter leaves. */
  query: FileQuery
  fields: readonly string[]
  isDisabled: boolean
}

export function SetAll({ query, fields, isDisabled }: Props): ReactElement {
  const store = useStore()
  const [paths, setPaths] = useState<string[]>()
  async function begin(): Promise<void> {
    const { files, total } = await runQuery(store, { ...query, types: ['page', 'datafile'], limit: 10_000 })
    if (total > files.length) throw new Error('That is over 10,000 files. Filter the rows first.')
    setPaths(files.filter(mayChange).map(({ path }) => path.relative))
  }
  return (
    <>
      <button
        className="button"
        disabled={isDisabled}
        onClick={() => begin().catch((thrown) => tell(store, inPlainWords(thrown), true))}
      >
        Set a value
      </button>
      {paths && <Form paths={paths} fields={fields} onClose={() => setPaths(undefined)} />}
    </>
  )
}

/** Sets one field in all of these files, or in none. */
function Form({
  paths,
  fields,
  onClose,
}: Pick<Props, 'fields'> & { paths: string[]; onClose(): void }): ReactElement {
  const store = useStore()
  const [field, setField] = useState('')
  const [text, setText] = useState('')
  const [done, setDone] = useState<number>()
  const [preview, setPreview] = useState<{ diff?: string; error?: string }>({})
  const schema = schemaAt(useSchema(paths[0]).schema, field.split('.'))
  const type = typeIn(schema)
  const value = type === 'boolean' ? String(text === 'true') : text

  useEffect(() => {
    if (!field || !paths[0]) return setPreview({})
    let isCurrent = true
    const timer = setTimeout(() => {
      store
        .transaction((tx) => tx.edit(paths[0]!, recipeFor(field, value, type)), { dryRun: true })
        .then(
          ([first]) => isCurrent && setPreview({ diff: first?.diff ?? '' }),
          (thrown) => isCurrent && setPreview({ error: inPlainWords(thrown).replace(/^\/.*?: /, '') }),
        )
    }, TYPING_MS)
    return () => (clearTimeout(timer), void (isCurrent = false))
  }, [store, paths, field, value, type])

  const onSubmit = (cancelled: AbortSignal): Promise<void> =>
    changeUnless(cancelled, store, `Set ${field} in ${counted(paths.length, 'file')}`, async (tx) => {
      for (let at = 0; at < paths.length && !cancelled.aborted; at += AT_ONCE) {
        setDone(at)
        await Promise.all(
          paths.slice(at, at + AT_ONCE).map((path) => tx.edit(path, recipeFor(field, value, type))),
        )
      }
      setDone(paths.length)
    }).finally(() => (setDone(undefined), setPreview(({ diff }) => ({ diff }))))

  return (
    <Dialog
      title={`Set a value in ${counted(paths.length, 'file')}`}
      verb="Set"
      onClose={onClose}
      onSubmit={onSubmit}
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
      {(preview.error ?? preview.diff) !== undefined && (
        <div className="plan" role="group" aria-label="Result" tabIndex={0}>
          <p className="muted">In {paths[0]!.slice(1)}:</p>
          {preview.error ? <p className="refusal">{preview.error}</p> : <Diff text={preview.diff!} />}
        </div>
      )}
      {done !== undefined && <progress aria-label="Files done" max={paths.length + 1} value={done} />}
    </Dialog>
  )
}
