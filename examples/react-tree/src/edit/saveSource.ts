import type { Store } from 'contexter-store/browser'
import { change, type Refusal } from './changes'
import { discardDraft, dropDraft, putDraft, refuseDraft, selectDraft, type Draft } from './drafts'
import { conflictsIn, merge, resolve, type Merged, type Side } from './merge'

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

/** Saves a file's typed source. `onSaved` gets what the disk has, before the draft goes. `side` settles conflicts. */
export async function saveSource(
  store: Store,
  path: string,
  onSaved: (disk: Version) => void,
  side?: Side,
): Promise<void> {
  const draft = selectDraft(store.getState(), { path, of: 'source' })
  if (!draft) return
  try {
    let { text } = draft
    let version!: string
    await change(store, `Saved ${path.slice(1)}`, async (tx) => {
      // A file that has gone is made again.
      const disk = await tx
        .read(path)
        .catch((error: Refusal) =>
          error.code === 'ENOENT' || !store.getState().files.has(path) ? undefined : Promise.reject(error),
        )
      const merged = disk ? mergeDraft(draft, { text: disk.text ?? '', version: disk.version }) : [draft.text]
      if (!side && conflictsIn(merged).length > 0) throw conflict()
      text = resolve(merged, side ?? 'mine')
      // Text that could not be decoded is saved as UTF-8.
      const content = disk && disk.text === undefined ? new TextEncoder().encode(text) : text
      version = (await tx.write(path, content, { replaces: disk?.version })).version
    })
    onSaved({ text, version })
    // More may have been typed while it was on its way. That goes on from the draft, and not from the merged text.
    const typed = selectDraft(store.getState(), draft)
    const base = text === draft.text ? version : undefined
    if (typed && typed.text !== draft.text)
      putDraft(store, { ...typed, base, baseText: draft.text, error: undefined })
    else if (side === 'theirs') discardDraft(store, draft)
    else dropDraft(store, draft)
  } catch (thrown) {
    refuseDraft(store, draft, thrown)
  }
}
