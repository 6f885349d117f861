import type { Store } from '../api/store.js'
import type { Transaction, TransactionChange } from '../editing/types.js'
import { recordIn } from '../store/state.js'
import type { FileError } from '../store/types.js'
import { childOf, isAtOrBelow, nameOf, parentOf, toRelative } from '../util/paths.js'
import { isEqual } from '../util/values.js'
import { reveal, selectTreeUi, updateTreeUi } from './selection.js'
import type { FileTreeProps } from './types.js'

/** Without those that lie in a folder among them. */
function outermost(paths: readonly string[]): string[] {
  const all = new Set(paths)
  const isInside = (path: string): boolean =>
    path !== '/' && (all.has(parentOf(path)) || isInside(parentOf(path)))
  return paths.filter((path) => !isInside(path))
}

const describe = (paths: readonly string[]): string =>
  paths.length === 1 ? nameOf(paths[0]!) : `${paths.length} items`

/** The library's own advice is for programs. */
const messageOf = ({ code, message }: FileError): string =>
  code === 'EEXIST'
    ? 'That name is taken.'
    : code === 'CONFLICT'
      ? 'The file has changed since, so nothing was done.'
      : message

/** An undo has no typed name that could be taken. To the person at the screen, each of these means the same. */
const OVERTAKEN = ['EEXIST', 'ENOENT', 'CONFLICT']

const pathAfter = (path: string, changes: readonly TransactionChange[]): string =>
  changes.reduce(
    (at, change) =>
      change.type === 'move' && isAtOrBelow(at, change.path) ? change.to + at.slice(change.path.length) : at,
    path,
  )

/** What the tree does to files, unless its props replace that. A refusal is shown above the rows. */
export class TreeChanges {
  constructor(
    private store: Store,
    private props: FileTreeProps,
  ) {}

  allows = (path: string): boolean => {
    const [{ editable }, record] = [this.props, recordIn(this.store.getState(), path)]
    return Boolean(record && (typeof editable === 'function' ? editable(record) : editable))
  }

  beginRename(path: string): void {
    if (!this.allows(path)) return
    if (this.props.onRename) this.props.onRename(path)
    else updateTreeUi(this.store, { renaming: path })
  }

  /** A blank name cancels. */
  rename(path: string, name: string): void {
    updateTreeUi(this.store, { renaming: undefined })
    const to = toRelative(`${parentOf(path)}/${name.trim()}`)
    if (name.trim() && to !== path) void this.#move(`Rename ${nameOf(path)}`, [[path, to]])
  }

  move(selected: readonly string[], folder: string): void {
    const paths = outermost(selected.filter(this.#exists)).filter(
      (path) => parentOf(path) !== folder && !isAtOrBelow(folder, path),
    )
    if (paths.length === 0 || !paths.every(this.allows)) return
    if (this.props.onMove) this.props.onMove(paths, folder)
    else
      void this.#move(
        `Move ${describe(paths)}`,
        paths.map((path) => [path, childOf(folder, nameOf(path))]),
      )
  }

  /** Deletes the selected ones among the rows that are `listed`: not one that a filter or a closed folder hides. */
  async remove(listed: readonly string[]): Promise<void> {
    const selected = this.#selected
    const isListed = new Set(listed)
    const paths = outermost(selected.filter((path) => isListed.has(path) && this.#exists(path)))
    if (paths.length === 0 || !paths.every(this.allows)) return
    if (this.props.onDelete) return this.props.onDelete(paths)
    if (!confirm(`Delete ${describe(paths)}?`)) return
    const isDone = await this.#run(`Delete ${describe(paths)}`, async (tx) => {
      for (const path of paths) await tx.remove(path)
    })
    const at = listed.indexOf(paths.at(-1)!)
    const nearest = [...listed.slice(at), ...listed.slice(0, at).reverse()].find(this.#exists)
    if (isDone && nearest && isEqual(this.#selected, selected)) this.#select([nearest])
  }

  async travel(way: 'undo' | 'redo'): Promise<void> {
    const history = this.props.history!
    try {
      const { changes = [] } = (await history[way]()) ?? {}
      const moved = this.#selected.map((path) => pathAfter(path, changes))
      if (!isEqual(moved, this.#selected)) this.#select(moved)
      this.#tell(undefined)
    } catch (thrown) {
      const { code, message } = thrown as FileError
      const cause = OVERTAKEN.includes(code) ? 'Its files have changed since.' : message
      updateTreeUi(this.store, {
        error: `Cannot ${way} "${history.getState()[way].at(-1)}". ${cause}`,
        canSkip: way === 'undo',
      })
    }
  }

  #exists = (path: string): boolean => Boolean(recordIn(this.store.getState(), path))

  get #selected(): readonly string[] {
    return selectTreeUi(this.store.getState()).selected
  }

  #select(paths: readonly string[]): void {
    reveal(this.store, paths)
    this.props.onSelect?.(paths)
  }

  #tell(error: string | undefined): void {
    updateTreeUi(this.store, { error, canSkip: false })
  }

  async #move(label: string, moves: readonly (readonly [from: string, to: string])[]): Promise<void> {
    const [selected, targets] = [this.#selected, moves.map(([, to]) => to)]
    const changes = await this.#run(label, async (tx) => {
      for (const [from, to] of moves) await tx.move(from, to, { updateLinks: true })
    })
    if (!changes) return
    // Whoever has gone on to another row meanwhile stays there.
    if (isEqual(this.#selected, selected)) this.#select(targets)
    const hidden = targets.find((path) => !this.#exists(path))
    const [warning, ...more] = changes.flatMap(({ warnings = [] }) => warnings)
    if (hidden) this.#tell(`The file is now ${nameOf(hidden)}, and is not listed under that name.`)
    else if (warning)
      this.#tell(`${warning.path}: ${warning.message}${more.length > 0 ? ` And ${more.length} more.` : ''}`)
  }

  /** Undefined if it was refused or called off. */
  async #run(
    label: string,
    work: (tx: Transaction) => Promise<void>,
  ): Promise<readonly TransactionChange[] | undefined> {
    const { history } = this.props
    this.#tell(undefined)
    const change = history
      ? history.run(label, work).catch((error: FileError) => {
          if (error.code !== 'IRREVERSIBLE') throw error
          if (confirm('This cannot be undone. Go on?')) return history.run(label, work, { withoutUndo: true })
          return undefined
        })
      : this.store.transaction(work)
    return change.catch((error: FileError) => void this.#tell(messageOf(error)))
  }
}
