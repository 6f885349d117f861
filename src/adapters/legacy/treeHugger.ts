import { watch } from '../../folder/inNode.js'
import { selectContext } from '../../selectors/select.js'
import { warn } from '../../store/events.js'
import type { FileRecord } from '../../store/types.js'
import { naturalOrder } from '../../util/naturalOrder.js'
import type { Untyped } from '../../util/untyped.js'
import { copy, isPlain, isSameList, setOwn, toError, type Plain } from '../../util/values.js'
import { LegacyEmitter } from './emitter.js'
import { fromLegacyOptions, type LegacyOptions } from './options.js'

/** tree-hugger's options, and the watcher's. */
export interface HugOptions extends LegacyOptions {
  /** Returns the value to keep for a file. For a page it gets `{ data, content }`. */
  onFileData?(data: Untyped): unknown
}

interface Leaf {
  readonly file: string
  readonly keys: readonly string[]
  readonly value: unknown
}

const CLAIMED = /\.(?:json|ya?ml|md|markdown|mdown|html)$/i

/** Shallower keys go in first, and the first file to claim a key keeps it. */
function nest(leaves: readonly Leaf[], onClash: (loser: Leaf, winner: string) => void): Plain {
  const tree: Plain = {}
  const owners = new Map<string, string>()
  for (const leaf of leaves.toSorted((a, b) => a.keys.length - b.keys.length)) {
    let holder = tree
    let owner = ''
    for (const [depth, key] of leaf.keys.entries()) {
      const id = leaf.keys.slice(0, depth + 1).join('.')
      const isLast = depth === leaf.keys.length - 1
      owner = owners.get(id) ?? owner
      if (Object.hasOwn(holder, key) && (isLast || !isPlain(holder[key]))) {
        onClash(leaf, owner)
        break
      }
      if (!Object.hasOwn(holder, key)) setOwn(holder, key, isLast ? copy(leaf.value) : {})
      if (isLast) owners.set(id, leaf.file)
      holder = holder[key] as Plain
    }
  }
  return tree
}

/** tree-hugger's API: emits `data`, one plain object of all the folders' files, after the scan and each change. */
export default function hug(
  dir: string | readonly string[],
  { onFileData, ...legacy }: HugOptions = {},
): LegacyEmitter {
  const folders = [dir].flat().map((one) => fromLegacyOptions(one, legacy))
  if (folders.length === 0) throw new TypeError('hug needs a folder.')
  const stores = folders.map(({ root, options }) => watch(root, { ...options, include: CLAIMED }))
  const emitter = new LegacyEmitter(stores)
  const leaves = new WeakMap<object, Leaf[]>()
  const warned = new Set<string>()
  let shown: FileRecord[] | undefined

  function toLeaves({ path, type, data, content }: FileRecord): Leaf[] {
    const keys = `${path.dir}/${path.name}`.split(/[/.]/).filter(Boolean)
    const value: unknown = type === 'page' ? { data, content } : data
    if (!onFileData) return [{ file: path.full, keys, value }]
    try {
      const own = copy(value)
      const result = onFileData(own)
      return [{ file: path.full, keys, value: result === undefined ? own : result }]
    } catch (cause) {
      emitter.report(new Error(`onFileData failed on ${path.full}: ${toError(cause).message}`, { cause }))
      return []
    }
  }

  function warnOnce(message: string): void {
    if (!warned.has(message)) warn(message)
    warned.add(message)
  }

  function emit(): void {
    const files = stores.flatMap((store) => {
      const { datafiles, pages } = selectContext(store.getState())
      return [...datafiles, ...pages]
        .filter((file) => !file.error)
        .sort((a, b) => naturalOrder(a.path.relative, b.path.relative))
    })
    // A record's `path` is new with each reading of the file, but not with a change of `ui`.
    if (
      shown &&
      isSameList(
        files.map((file) => file.path),
        shown.map((file) => file.path),
      )
    )
      return
    shown = files
    for (const file of files) if (!leaves.has(file.path)) leaves.set(file.path, toLeaves(file))
    const data = nest(
      files.flatMap((file) => leaves.get(file.path)!),
      (loser, winner) =>
        warnOnce(
          `${winner} and ${loser.file} both claim the key "${loser.keys.join('.')}". The first is used.`,
        ),
    )
    emitter.tell('data', data)
  }

  void Promise.allSettled(stores.map((store) => store.ready)).then((results) => {
    if (results.every(({ status }) => status === 'rejected')) return
    for (const store of stores) store.subscribe(emit)
    emit()
  })
  return emitter
}

export { hug as 'module.exports' }
