import type { Store } from 'contexter-store/browser'
import { changeFile, createFile } from './changes'
import { dropDraft, putDraft, refuseDraft, selectDraft, type Draft } from './drafts'
import { conflictsIn, merge, resolve, type Conflict, type Merged } from './merge'

export interface Version {
  readonly text: string
  readonly version: string
}

/** A draft's text together with what has changed on the disk since it was begun. */
export function mergeDraft({ text, base, baseText }: Draft, disk: Version): Merged {
  if (base === disk.version) return [text]
  return baseText === undefined ? [{ mine: text, theirs: disk.text }] : merge(text, baseText, disk.text)
}

const conflict = (): Error =>
  Object.assign(new Error('The file has changed since it was read, in the same place as your text.'), {
    code: 'CONFLICT',
  })

/** Saves a file's typed source, and gives what the disk then has. `side` settles conflicts. */
export async function saveSource(
  store: Store,
  path: string,
  side?: keyof Conflict,
): Promise<Version | undefined> {
  const draft = selectDraft(store.getState(), { path, of: 'source' })
  if (!draft) return undefined
  try {
    let { text } = draft
    const version = await changeFile(store, path, async (disk) => {
      const merged = mergeDraft(draft, { text: disk.text ?? '', version: disk.version })
      if (!side && conflictsIn(merged).length > 0) throw conflict()
      text = resolve(merged, side ?? 'mine')
      return store.write(path, text, { replaces: disk.version })
    }).catch((error: Error & { code?: string }) => {
      const isGone = error.code === 'ENOENT' || !store.getState().files.has(path)
      return isGone ? createFile(store, path, text) : Promise.reject(error)
    })
    // More may have been typed while it was on its way. That goes on from the draft, and not from the merged text.
    const typed = selectDraft(store.getState(), draft)
    const base = text === draft.text ? version : undefined
    if (typed && typed.text !== draft.text)
      putDraft(store, { ...typed, base, baseText: draft.text, error: undefined })
    else dropDraft(store, draft)
    return { text, version }
  } catch (thrown) {
    refuseDraft(store, draft, thrown)
    return undefined
  }
}
