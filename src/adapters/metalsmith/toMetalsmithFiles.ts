import fs from 'node:fs'
import { formatProblem } from '../../config/formatProblem.js'
import { selectContext, selectNode } from '../../selectors/select.js'
import type { Collection, FileNode } from '../../selectors/types.js'
import { sourceBytes } from '../../sources/bytes.js'
import { warn } from '../../store/events.js'
import type { State } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { aBoolean, checkOptions } from '../../util/checkOptions.js'
import { copy, isPlain, setOwn } from '../../util/values.js'
import { readAsMetalsmith, type MetalsmithFiles } from './readAsMetalsmith.js'

/** Leaves out the record's fields that would hide a front matter field of their name. A relation stays. */
const withoutOwn = (fields: object, record: FileRecord & Record<string, unknown>): object =>
  Object.fromEntries(
    Object.entries(fields).filter(
      ([name, value]) =>
        value !== record[name] ||
        name === 'toc' ||
        name === 'slots' ||
        (name !== 'warnings' && !Object.hasOwn(Object(record.data), name)),
    ),
  )

/**
 * A fresh, mutable files object for Metalsmith's plugins. A page has its front matter as fields and its text as
 * `contents`; another file has its bytes and its `data`. Both have their relations. In a collection, a file also has
 * `neighbours.<name>`, and the `previous` and `next` of its first one. With `faithful`, a file's fields and
 * bytes are those that Metalsmith itself would read.
 */
export function toMetalsmithFiles(state: State, options: { faithful?: boolean } = {}): MetalsmithFiles {
  checkOptions(options, { faithful: aBoolean })
  const files: MetalsmithFiles = {}
  const fileOf = (node: FileNode | undefined): MetalsmithFiles[string] | undefined =>
    node && files[node.path.relative.slice(1)]

  for (const record of state.files.values()) {
    if (record.kind !== 'file') continue
    if (record.error) warn(formatProblem('.', { path: record.path.relative, ...record.error }))
    const {
      kind: _kind,
      type,
      ui: _ui,
      error: _error,
      path,
      stats,
      data,
      content,
      ...rest
    } = selectNode<unknown>(state, record.path.relative)!
    // A mirror has no disk behind it: its paths are not this machine's.
    const onDisk = state.shape.root === '' ? undefined : fs.statSync(path.full, { throwIfNoEntry: false })
    const asRead = options.faithful && onDisk?.isFile() ? readAsMetalsmith(record) : undefined
    if (!asRead && record.error && type === 'unknown') continue
    const contents =
      asRead?.contents ??
      Buffer.from(content ?? sourceBytes.get(stats!) ?? (onDisk?.isFile() ? fs.readFileSync(path.full) : ''))
    setOwn(files, path.relative.slice(1), {
      ...(asRead ?? copy(type === 'page' && isPlain(data) ? data : { data })),
      ...copy(withoutOwn(rest, { ...record })),
      contents,
      mode: ((onDisk?.mode ?? 0o644) & 0o777).toString(8).padStart(4, '0'),
      stats: onDisk ?? { ...stats },
    })
  }

  for (const [name, collection] of Object.entries<Collection>(selectContext(state).collections ?? {})) {
    collection.forEach((node, i) => {
      const file = fileOf(node)!
      const links = { previous: fileOf(collection[i - 1]), next: fileOf(collection[i + 1]) }
      if (!file.neighbours) Object.assign(file, { ...links, ...file })
      file.collection =
        typeof file.collection === 'string' && file.collection === name
          ? name
          : [...new Set([file.collection ?? [], name].flat())]
      file.neighbours = { ...file.neighbours, [name]: links }
    })
  }
  return files
}
