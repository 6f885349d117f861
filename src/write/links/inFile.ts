import { pageOptionsOf } from '../../formats/page/index.js'
import type { Reference, Relation } from '../../store/shape.js'
import { quietly } from '../../util/eventually.js'
import { nameOf, toNfc } from '../../util/paths.js'
import { Contents } from '../contents.js'
import type { WriteContext } from '../context.js'
import { updateData } from './inData.js'
import { updateText } from './inText.js'
import { isCode, warnOfPaths, type Warn } from './mentions.js'
import { withoutExtension, type Move } from './move.js'

/** A file whose links must change, by its path after the move. */
export interface Update {
  readonly path: string
  /** Its new bytes. To be called after the move, as its schema may differ there. */
  rewrite(): Promise<Uint8Array>
}

const MODELINE = /^([ \t]*#[ \t]*yaml-language-server[ \t]*:.*\$schema=)(\S+)/m

function referencesOf({ relations = {} }: WriteContext, filetype: string): Reference[] {
  const all: (Relation & { reference?: Reference })[] = Object.values({
    ...relations['*'],
    ...relations[filetype],
  })
  return all.flatMap(({ reference }) => reference ?? [])
}

/** Whether a file of this name can name other files. */
export const mayHaveLinks = (context: WriteContext, path: string): boolean =>
  Boolean(context.pluginAt(path)?.stringify) || isCode(path)

/** What a move does to the file that has these bytes. Undefined if it stays as it is. */
export async function planUpdate(
  context: WriteContext,
  { path, bytes: old }: { readonly path: string; readonly bytes: Uint8Array },
  move: Move,
  warn: Warn,
): Promise<Update | undefined> {
  const plugin = context.pluginAt(path)
  const [isPage, references] = [
    plugin?.filetype === 'page',
    plugin ? referencesOf(context, plugin.filetype) : [],
  ]
  const contents = new Contents(context, path)
  const text = await contents.textOf(old)
  const mayLink =
    isPage ||
    references.length > 0 ||
    move.targetOf(path) !== path ||
    toNfc(text ?? '').includes(toNfc(nameOf(withoutExtension(move.from))))
  if (!mayLink) return undefined
  if (!plugin?.stringify) return void (text && warnOfPaths(text, { file: path, text, offset: 0 }, move, warn))

  const settings = pageOptionsOf(plugin)
  const updated =
    text && settings
      ? await updateText(text, path, settings, move, warn)
      : text?.replace(MODELINE, (_all, head: string, file: string) => head + move.schema(file, path))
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
