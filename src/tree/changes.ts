import type { Store } from '../api/store.js'
import type { Transaction } from '../editing/types.js'
import { recordIn } from '../store/state.js'
import type { FileError } from '../store/types.js'
import { childOf, isAtOrBelow, nameOf, parentOf, toRelative } from '../util/paths.js'
import { reveal, updateTreeUi } from './selection.js'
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
const messageOf = ({ code, message }: Error & { code?: string }): string =>
  code === 'EEXIST'
    ? 'That name is taken.'
    : code === 'CONFLICT'
      ? 'The file has changed since, so nothing was done.'
      : message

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

  rename(path: string, name: string): void {
    updateTreeUi(this.store, { renaming: undefined })
    const to = toRelative(`${parentOf(path)}/${name.trim()}`)
    if (name.trim() && to !== path) void this.#move(`Rename ${nameOf(path)}`, [[path, to]])
  }

  move(selected: readonly string[], folder: string): void {
    const paths = outermost(selected).filter(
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

  remove(selected: readonly string[]): void {
    const paths = outermost(selected)
    if (paths.length === 0 || !paths.every(this.allows)) return
    if (this.props.onDelete) return this.props.onDelete(paths)
    if (confirm(`Delete ${describe(paths)}?`))
      void this.#report(
        this.#run(`Delete ${describe(paths)}`, async (tx) => {
          for (const path of paths) await tx.remove(path)
        }),
      )
  }

  travel(way: 'undo' | 'redo'): void {
    void this.#report(this.props.history![way]())
  }

  async #move(label: string, moves: readonly (readonly [from: string, to: string])[]): Promise<void> {
    const work = async (tx: Transaction): Promise<void> => {
      for (const [from, to] of moves) await tx.move(from, to, { updateLinks: true })
    }
    if (!(await this.#report(this.#run(label, work)))) return
    reveal(
      this.store,
      moves.map(([, to]) => to),
    )
    this.props.onSelect?.(moves.map(([, to]) => to))
  }

  #run(label: string, work: (tx: Transaction) => Promise<void>): Promise<unknown> {
    const { history } = this.props
    if (!history) return this.store.transaction(work)
    return history.run(label, work).catch((error: FileError) => {
      if (error.code !== 'IRREVERSIBLE') throw error
      return confirm('This cannot be undone. Go on?') ? history.run(label, work, { withoutUndo: true }) : []
    })
  }

  async #report(change: Promise<unknown>): Promise<boolean> {
    const error = await change.then(() => undefined, messageOf)
    updateTreeUi(this.store, { error })
    return !error
  }
}
