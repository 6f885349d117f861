import { childOf, isAtOrBelow } from '../../util/paths.js'
import type { Backend, FolderWatch, WatchFolder, WatchHandle, WatchListener } from './backend.js'

/**
 * Serves the watches of single folders from one recursive watch per tree: the root's, and one for each folder that a
 * symlink leads out to. `watchTree` reports paths below its folder, with forward slashes.
 */
export function overTrees(watchTree: WatchFolder): Pick<Backend, 'watchFolder' | 'listen'> {
  interface Tree {
    readonly top: string
    readonly identity: string
    readonly listeners: Map<string, Set<WatchListener>>
    handle?: WatchHandle
  }
  const trees = new Set<Tree>()
  const treeAround = (real: string): Tree | undefined => [...trees].find(({ top }) => isAtOrBelow(real, top))

  function join({ listeners, handle }: Tree, real: string, onEvent: WatchListener): WatchHandle {
    listeners.set(real, (listeners.get(real) ?? new Set<WatchListener>()).add(onEvent))
    return {
      armed: handle?.armed,
      close() {
        listeners.get(real)?.delete(onEvent)
        if (listeners.get(real)?.size === 0) listeners.delete(real)
      },
    }
  }

  /** An event below a folder that has no listener yet is reported to the nearest listener above it. */
  function dispatch({ top, listeners }: Tree, event: string, below: string | null): void {
    const names = below?.split('/') ?? []
    let depth = Math.max(0, names.length - 1)
    const folder = (): string => names.slice(0, depth).reduce(childOf, top)
    while (depth > 0 && !listeners.has(folder())) depth--
    for (const onEvent of [...(listeners.get(folder()) ?? [])])
      onEvent(depth < names.length - 1 ? 'rename' : event, names[depth] ?? null)
  }

  function startTree(watch: FolderWatch): WatchHandle | undefined {
    const tree: Tree = { top: watch.real, identity: watch.identity, listeners: new Map() }
    const handle = watchTree({ ...watch, onEvent: (event, below) => dispatch(tree, event, below) })
    if (!handle) return undefined
    trees.add(Object.assign(tree, { handle }))
    const own = join(tree, watch.real, watch.onEvent)
    return {
      armed: handle.armed,
      close() {
        trees.delete(tree)
        void own.close()
        // The other watches get no more events, so they are told to start again.
        for (const onEvent of [...tree.listeners.values()].flatMap((set) => [...set])) onEvent('rename', null)
        return handle.close()
      },
    }
  }

  return {
    watchFolder(watch) {
      const tree = treeAround(watch.real)
      const isReplaced = tree?.top === watch.real && tree.identity !== watch.identity
      return tree && !isReplaced ? join(tree, watch.real, watch.onEvent) : startTree(watch)
    },
    listen(real, onEvent) {
      const tree = treeAround(real)
      return tree && join(tree, real, onEvent)
    },
  }
}
