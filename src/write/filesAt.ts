import type { Entry } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { childOf, toFull } from '../util/paths.js'
import { Contents } from './contents.js'
import type { UniqueCheck, WriteContext } from './context.js'
import type { Stats } from './fs/types.js'

/** The path of a file, or those of all files below a folder, also without a record. `to` is where they are going. */
export function filesAt(context: WriteContext, path: string, to = path): string[] {
  const kind = context.recordAt(path)?.kind
  if (kind === 'file') return [path]
  if (context.isIgnored(to)) return []
  const { fs, root } = context.disk
  const stats = quietly(() => fs.lstatSync(toFull(root, path))) as Stats | undefined
  if (!kind && !stats?.isDirectory()) return stats ? [path] : []
  const entries = quietly(() => fs.readdirSync(toFull(root, path), { withFileTypes: true }))
  return Array.isArray(entries)
    ? entries.flatMap(({ name }) => filesAt(context, childOf(path, name), childOf(to, name)))
    : []
}

/**
 * The records that `unique` will count, once the files at `from` are at `to`. A file that moves is parsed again, as
 * its plugin, its schema and the filter all go by its path.
 */
export async function recordsAfterMove(
  context: WriteContext,
  unique: UniqueCheck,
  from: string,
  to: string,
): Promise<[path: string, record: Entry | undefined][]> {
  const { fs, root } = context.disk
  const records: [string, Entry | undefined][] = []
  for (const old of filesAt(context, from, to)) {
    const path = to + old.slice(from.length)
    const [record, plugin] = [context.recordAt(old), unique.covers(path) && context.pluginAt(path)]
    if (!plugin) continue
    const bytes = record?.path.relative !== path && (await quietly(() => fs.readFileSync(toFull(root, old))))
    records.push([
      path,
      bytes ? await context.validate(plugin, new Contents(context, path).sourceOf(bytes)) : record,
    ])
  }
  return records
}
