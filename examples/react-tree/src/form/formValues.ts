import type { Store } from 'contexter-store/browser'
import { change } from '../edit/changes'
import { dropDraft, putDraft, refuseDraft, selectDraft, type Draft, type Keys } from '../edit/drafts'
import { toValue, valueAt } from '../edit/values'
import { isMap } from '../format'

type Holder = Record<string | number, unknown>

/** What has been typed into a field that holds no text, such as `1.`. It is read when the form is saved. */
export interface Typed {
  readonly $typed: string
  readonly type?: string | undefined
}

export const isTyped = (value: unknown): value is Typed => isMap(value) && typeof value.$typed === 'string'

/** A form's draft as JSON for a person to read. */
export const typedIn = ({ text }: Draft): string =>
  JSON.stringify(JSON.parse(text), (_, value) => (isTyped(value) ? value.$typed : value))

/** A copy with another value at these keys. An undefined one is taken out of its map or its list. */
export function withValue(data: unknown, [key, ...rest]: Keys, value: unknown): unknown {
  if (key === undefined) return value
  const next = withValue(valueAt(data, [key]), rest, value)
  if (typeof key === 'number')
    return (Array.isArray(data) ? data : []).toSpliced(key, 1, ...(next === undefined ? [] : [next]))
  const { [key]: _old, ...others } = isMap(data) ? data : {}
  return next === undefined ? others : { ...(isMap(data) && data), [key]: next }
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b)
const isSameShape = (a: unknown, b: unknown): boolean =>
  (isMap(a) && isMap(b)) || (Array.isArray(a) && Array.isArray(b) && a.length === b.length)

/** Reads all that was typed. `problems` gets a line for each field that cannot be read, as a schema's refusal has. */
function toData(value: unknown, keys: Keys, problems: string[]): unknown {
  try {
    if (isTyped(value)) return toValue({ text: value.$typed, type: value.type })
  } catch (thrown) {
    problems.push(`${keys.join('.')}: ${(thrown as Error).message}`)
  }
  if (Array.isArray(value)) return value.map((item, i) => toData(item, [...keys, i], problems))
  return isMap(value)
    ? Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, toData(item, [...keys, key], problems)]),
      )
    : value
}

/** Puts into a draft only what differs from the form's start, so that all else keeps its text, and others' changes stay. */
function applyChanges(
  holder: Holder,
  key: string | number,
  base: unknown,
  mine: unknown,
  keys: Keys,
  clashes: string[],
): void {
  const now = holder[key]
  if (isSame(base, mine) || isSame(now, mine)) return
  if (isSameShape(base, mine) && isSameShape(base, now)) {
    for (const inner of Object.keys({ ...(base as Holder), ...(mine as Holder) }))
      applyChanges(
        now as Holder,
        inner,
        (base as Holder)[inner],
        (mine as Holder)[inner],
        [...keys, inner],
        clashes,
      )
  } else if (!isSame(now ?? undefined, base ?? undefined) && keys.length > 0)
    clashes.push(
      `${keys.join('.')}: It has become ${JSON.stringify(now) ?? 'absent'} meanwhile. Save again to replace that.`,
    )
  else if (mine === undefined) delete holder[key]
  else holder[key] = mine
}

/** A form's values on top of newer data, so that saving again replaces only what the user has changed. */
function rebase(base: unknown, mine: unknown, now: unknown): unknown {
  if (isSame(base, mine)) return now
  if (!isMap(base) || !isMap(mine) || !isMap(now)) return mine
  return Object.fromEntries(
    Object.keys({ ...now, ...mine }).map((key) => [key, rebase(base[key], mine[key], now[key])]),
  )
}

/** A draft whose untouched fields have the file's newer values. The others keep their start, so that a clash is noticed. */
export function followFile(draft: Draft, written: string | undefined): Draft {
  if (written === undefined || draft.baseText === undefined || draft.baseText === written) return draft
  const [base, mine, now] = [draft.baseText, draft.text, written].map((json): Holder => JSON.parse(json)) as [
    Holder,
    Holder,
    Holder,
  ]
  for (const key of Object.keys({ ...base, ...now }))
    if (isSame(base[key], mine[key])) base[key] = mine[key] = now[key]
  return { ...draft, baseText: JSON.stringify(base), text: JSON.stringify(mine) }
}

/** Saves all of a form's fields together. A draft without a `baseText` began as a new file. A refusal stays with the draft. */
export async function saveForm(store: Store, draft: Draft): Promise<void> {
  const { path, baseText = '{}' } = draft
  const problems: string[] = []
  const data = toData(JSON.parse(draft.text), [], problems)
  const refuse = (): Error => new Error(problems.join('; '))
  try {
    if (problems.length > 0) throw refuse()
    if (!store.getState().files.has(path))
      await change(store, `Made ${path.slice(1)}`, (tx) => tx.write(path, { data }))
    else
      await change(store, `Saved ${path.slice(1)}`, (tx) =>
        tx.edit(path, (file) => {
          const now = JSON.stringify(file.data ?? {})
          applyChanges(file as unknown as Holder, 'data', JSON.parse(baseText), data, [], problems)
          if (problems.length === 0) return
          putDraft(store, {
            ...draft,
            baseText: now,
            text: JSON.stringify(rebase(JSON.parse(baseText), JSON.parse(draft.text), JSON.parse(now))),
          })
          throw refuse()
        }),
      )
    // More may have been typed while it was on its way.
    const typed = selectDraft(store.getState(), draft)
    if (typed && typed.text !== draft.text)
      putDraft(store, { ...typed, baseText: JSON.stringify(data), error: undefined })
    else dropDraft(store, draft)
  } catch (thrown) {
    refuseDraft(store, draft, thrown)
  }
}

/** A refusal's parts, such as `tags.0: Too short`, by their key paths. What names no field is under the empty key. */
export function errorsByField(message = ''): Map<string, string> {
  const errors = new Map<string, string>()
  for (const part of message
    .replace(/^\/.*?: /, '')
    .replace(/^The data does not fit its schema\. /, '')
    .split(/; (?=[^\s:;]+: )/)) {
    const [, field = /^The (\S+) ".*" must be unique/.exec(part)?.[1] ?? '', text = part] =
      /^([^\s:]+): (.*)/s.exec(part) ?? []
    const plain = text
      .replace(/^Invalid input: expected \w+, received undefined$|^Required$/, 'This is required.')
      .replace(/^Invalid input: expected (\w+), received (\w+)$/, 'This must be $1, but is $2.')
      .replace(/\bstring\b/g, 'text')
    if (part) errors.set(field, errors.has(field) ? `${errors.get(field)} ${plain}` : plain)
  }
  return errors
}
