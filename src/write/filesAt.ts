import type { Entry } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { childOf, toFull } from '../util/paths.js'
import type { WriteContext } from './context.js'

/** The record of the file at a path, or those of all files below it. */
export function filesAt(context: WriteContext, path: string): [path: string, record: Entry][] {
  const record = context.recordAt(path)
  if (record?.kind === 'file') return [[path, record]]
  const { fs, root } = context.disk
  const entries = record && quietly(() => fs.readdirSync(toFull(root, path), { withFileTypes: true }))
  return Array.isArray(entries) ? entries.flatMap(({ name }) => filesAt(context, childOf(path, name))) : []
}
