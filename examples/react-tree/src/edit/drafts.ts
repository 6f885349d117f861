import { persistUi, selectUi, type State, type Store } from 'contexter-store/browser'
import { useSelector } from 'contexter-store/react'
import { selectSelected, select } from '../place'
import { historyOf, inPlainWords, type Refusal } from './changes'

export type Keys = readonly (string | number)[]

/** Where something is typed: a file's source text, a value in its data, a new entry in one of its lists or maps, or its form. */
export interface Spot {
  readonly path: string
  readonly of: 'source' | 'value' | 'entry' | 'form'
  readonly keys?: Keys
}

/** What has been typed and not saved. It lives in the root's `ui`, so that it outlasts its field, and even its file. */
export interface Draft extends Spot {
  readonly text: string
  /** What it is to replace: the version of a source text, or a value as JSON. */
  readonly base?: string
  /** The source text, or the form's JSON, that it began from, for a merge with later changes. */
  readonly baseText?: string
  /** The JSON of the outermost list item on the way to it, which may get another number meanwhile. */
  readonly item?: string
  /** What `typeof` must say of the value. Without it, the text decides. */
  readonly type?: string
  /** For the form of a new file that names its schema: another file that names the same one. */
  readonly like?: string
  /** A new entry's key. */
  readonly name?: string
  /** Set until the first key is pressed. Such a draft goes when its field is left. */
  readonly isUntouched?: boolean
  /** Why it was refused. */
  readonly error?: { readonly code?: string; readonly message: string }
}

const NONE: readonly Draft[] = []

export const idOf = ({ path, of, keys }: Spot): string => JSON.stringify([path, of, keys])

export const selectDrafts = (state: State): readonly Draft[] => selectUi(state, '/').drafts ?? NONE

/** A value that has only been opened is not unsaved. */
export const countUnsaved = (state: State): number =>
  selectDrafts(state).filter((draft) => !draft.isUntouched).length

export const selectDraft = (state: State, spot: Spot): Draft | undefined =>
  selectDrafts(state).find((draft) => idOf(draft) === idOf(spot))

export const useDraft = (spot: Spot): Draft | undefined => useSelector((state) => selectDraft(state, spot))

const others = (store: Store, spot: Spot): Draft[] =>
  selectDrafts(store.getState()).filter((draft) => idOf(draft) !== idOf(spot))

export const putDraft = (store: Store, draft: Draft): void =>
  store.setUi('/', { drafts: [...others(store, draft), draft] })

export const dropDraft = (store: Store, spot: Spot): void => store.setUi('/', { drafts: others(store, spot) })

export function refuseDraft(store: Store, spot: Spot, thrown: unknown): void {
  const [{ code }, message] = [thrown as Refusal, inPlainWords(thrown)]
  const draft = selectDraft(store.getState(), spot)
  if (draft) putDraft(store, { ...draft, error: { code, message } })
}

/** Drops what has been typed, as a step that can be undone. */
export function discardDraft(store: Store, draft: Draft): void {
  dropDraft(store, draft)
  if (draft.isUntouched) return
  function expect(text: string | undefined): void {
    const now = selectDraft(store.getState(), draft)
    if (now && !now.isUntouched && now.text !== text)
      throw new Error(`Save or discard what you have typed in ${draft.path.slice(1)} first.`)
  }
  historyOf(store).add(`Discarded your text in ${draft.path.slice(1)}`, {
    undo() {
      expect(undefined)
      putDraft(store, draft)
      if (selectSelected(store.getState()) !== draft.path && draft.of !== 'value') select(store, draft.path)
    },
    redo: () => (expect(draft.text), dropDraft(store, draft)),
  })
}

export const moveDrafts = (store: Store, from: string, to: string): void =>
  store.setUi('/', {
    drafts: selectDrafts(store.getState()).map((draft) =>
      draft.path === from ? { ...draft, path: to } : draft,
    ),
  })

/** Drafts, and a commit that is being prepared, survive a reload, and the browser asks before their tab is closed. */
export function keepDrafts(store: Store, key: string): void {
  persistUi(store, { storage: sessionStorage, key, fields: ['drafts', 'commitMessage', 'leftOut'] })
  addEventListener('beforeunload', (event) => countUnsaved(store.getState()) > 0 && event.preventDefault())
}
