import { pageOptionsOf } from '../../formats/page/index.js'
import { quietly } from '../../store/eventually.js'
import { childOf, describePath, OWN_PREFIX, toFull } from '../../store/paths.js'
import type { Reference, Relation } from '../../store/shape.js'
import type { Entry, Problem } from '../../store/types.js'
import { toError } from '../../store/values.js'
import { Contents } from '../contents.js'
import type { WriteContext } from '../context.js'
import { placeFor } from '../places.js'
import { updateData } from './inData.js'
import { updateText, type Warn } from './inText.js'
import { Move } from './move.js'

/** A file whose links must change, by its path after the move. */
interface Update {
  readonly path: string
  /** Its new bytes. To be called after the move, as its schema may differ there. */
  rewrite(): Promise<Uint8Array>
}

export const toWarning = (path: string, thrown: unknown): Problem => ({
  path,
  code: 'LINK',
  message: `Its links were not updated. ${toError(thrown).message}`,
})

/**
 * Includes drafts, which have no records. A file behind a symlink is found under its real path, or is outside the
 * root.
 */
function* filesBelow(context: WriteContext, folder: string): Generator<string> {
  const { fs, root } = context.disk
  const entries = quietly(() => fs.readdirSync(toFull(root, folder), { withFileTypes: true }))
  for (const entry of (entries as Awaited<typeof entries>) ?? []) {
    const path = childOf(folder, entry.name)
    if (entry.name.startsWith(OWN_PREFIX) || context.isIgnored(path)) continue
    if (entry.isDirectory()) yield* filesBelow(context, path)
    else if (entry.isFile()) yield path
  }
}

function referencesOf({ relations = {} }: WriteContext, filetype: string): Reference[] {
  const all: (Relation & { reference?: Reference })[] = Object.values({
    ...relations['*'],
    ...relations[filetype],
  })
  return all.flatMap(({ reference }) => reference ?? [])
}

/** A draft has no record, but may have a URL that depends on its data. */
async function entryOf(context: WriteContext, relative: string): Promise<Entry | undefined> {
  const record = context.recordAt(relative)
  if (record || !context.urlAt || context.pluginAt(relative)?.filetype !== 'page') return record
  const path = describePath(context.disk.root, relative)
  const value = await quietly(() =>
    new Contents(context, relative).valueOf(context.disk.fs.readFileSync(path.full)),
  )
  return { kind: 'file', type: 'page', path, ...value }
}

async function planUpdate(
  context: WriteContext,
  path: string,
  move: Move,
  warn: Warn,
): Promise<Update | undefined> {
  const plugin = context.pluginAt(path)
  const [isPage, references] = [
    plugin?.filetype === 'page',
    plugin ? referencesOf(context, plugin.filetype) : [],
  ]
  if (!plugin?.stringify || (!isPage && references.length === 0)) return undefined
  const contents = new Contents(context, path)
  const old = context.disk.fs.readFileSync(toFull(context.disk.root, path))

  const [text, settings] = [await contents.textOf(old), pageOptionsOf(plugin)]
  const updated = text && settings ? await updateText(text, path, settings, move, warn) : text
  const bytes = updated === text ? old : await contents.fromText(updated!, old)
  const value = await quietly(() => contents.valueOf(bytes))
  const data = value && updateData(value.data, { path, isPage, references }, move, warn)
  if (bytes === old && data === value?.data) return undefined

  const target = move.targetOf(path)
  return {
    path: target,
    rewrite: async () =>
      !value || data === value.data
        ? bytes
        : (
            await new Contents(context, target).fromValue(
              { file: { ...value, data }, warnings: [] },
              { bytes, value },
            )
          ).bytes,
  }
}

/** Works out, before a move, which files must change so that each link leads where it does now. */
export async function planLinkUpdates(
  context: WriteContext,
  call: { readonly path: string; readonly to: string },
  canSee: (path: string) => boolean,
): Promise<{ updates: Update[]; warnings: Problem[] }> {
  const [from, to] = [call.path, call.to].map((path) => placeFor(context, path, 'entry').relative) as [
    string,
    string,
  ]
  if (from === to) return { updates: [], warnings: [] }
  const move = new Move(context, from, to)
  const files = [...filesBelow(context, '/')].filter(canSee)
  for (const path of files) {
    const entry = await entryOf(context, path)
    move.before.add(path, entry)
    if (path !== to) move.after.add(move.targetOf(path), entry)
  }

  const [updates, warnings]: [Update[], Problem[]] = [[], []]
  for (const path of files.filter((one) => one !== to)) {
    const warn: Warn = (link, cause, line) =>
      warnings.push({
        path: move.targetOf(path),
        code: 'LINK',
        message: `The link "${link}" was not updated: ${cause}.`,
        ...(line && { line }),
      })
    try {
      const update = await planUpdate(context, path, move, warn)
      if (update) updates.push(update)
    } catch (thrown) {
      warnings.push(toWarning(move.targetOf(path), thrown))
    }
  }
  return { updates, warnings }
}
