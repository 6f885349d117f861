import { quietly } from '../store/eventually.js'
import type { Call } from '../store/feed.js'
import { childOf, isAtOrBelow, nameOf, toFull } from '../store/paths.js'
import { recordIn } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { Contents } from './contents.js'
import type { Ground } from './ground.js'
import { forbidden, placeFor } from './places.js'

/** Files that tools run or obey, though a plugin may take them. */
const CONFIG =
  /^(?:package(?:-lock)?\.json|[jt]sconfig(?:\..+)?\.json|deno\.jsonc?|pnpm-(?:lock|workspace)\.yaml|.+\.config\.[cm]?[jt]s)$/i

/** Refuses a path at which no record could be, and one whose file the store keeps from mirrors. */
function vetFile(ground: Ground, path: string, meaning: 'contents' | 'entry'): void {
  const { real, relative } = placeFor(ground, path, meaning)
  for (const one of new Set([path, relative])) {
    if (CONFIG.test(nameOf(one))) throw forbidden('it is a config file.')
    if (!ground.pluginAt(one))
      throw forbidden('no plugin takes a file of that name. It needs an extension such as .md or .yml.')
  }
  // Also one that has only just come, or that goes by another letter case.
  const isThere = quietly(() => ground.disk.fs.lstatSync(real))
  if (ground.isFilteredOut(relative) || (isThere && !recordIn(ground.state(), path)))
    throw forbidden('it is not in the store.')
}

/** Every record must stay one, and no other file may become one. */
async function vetFolderMove(ground: Ground, from: string, to: string): Promise<void> {
  const { fs, root } = ground.disk
  for (const entry of fs.readdirSync(toFull(root, from), { withFileTypes: true })) {
    const [source, target] = [childOf(from, entry.name), childOf(to, entry.name)]
    if (entry.isSymbolicLink() || CONFIG.test(entry.name))
      throw forbidden('it holds a symlink or a config file.')
    const plugin = ground.isIgnored(target) ? undefined : ground.pluginAt(target)
    const record = recordIn(ground.state(), source)
    if (
      record &&
      (ground.isIgnored(target) || (record.kind === 'file' && record.type !== 'unknown' && !plugin))
    )
      throw forbidden(`${target} would be out of the store.`)
    if (ground.isIgnored(target)) continue
    if (entry.isDirectory()) await vetFolderMove(ground, source, target)
    else if (!record && entry.isFile()) {
      const wouldShow = plugin
        ? await ground.judge(
            plugin,
            new Contents(ground, target).sourceOf(fs.readFileSync(toFull(root, source))),
          )
        : ground.isIgnored(source)
      if (wouldShow) throw forbidden('it would bring a hidden file into the store.')
    }
  }
}

/** Throws for a call that a mirror may not make. Gives it with the paths that it comes to, behind symlinks. */
export async function vet(ground: Ground, call: Call): Promise<Call> {
  const { path } = call
  const record = recordIn(ground.state(), path)
  const { real, relative } = placeFor(
    ground,
    path,
    call.type === 'move' || call.type === 'remove' ? 'entry' : 'contents',
  )
  if (call.type === 'read') {
    if (record?.kind !== 'file' || ground.isFilteredOut(relative)) throw forbidden('it is not in the store.')
  } else if (record?.kind !== 'directory') {
    vetFile(ground, path, call.type === 'move' || call.type === 'remove' ? 'entry' : 'contents')
    if (call.type === 'move') vetFile(ground, call.to, 'entry')
  } else if (call.type === 'move') {
    await vetFolderMove(ground, relative, placeFor(ground, call.to, 'entry').relative)
  } else {
    const isRefused = ({ kind, path: one }: FileRecord): boolean =>
      kind === 'file' &&
      isAtOrBelow(one.relative, path) &&
      (CONFIG.test(one.base) || !ground.pluginAt(one.relative))
    if ([...ground.state().files.values()].some(isRefused))
      throw forbidden('it holds a config file, or one that no plugin takes.')
  }
  if (call.type !== 'move') return { ...call, path: relative }
  // Under another name, it could show a file that has no record.
  if (record && ground.disk.fs.lstatSync(real).isSymbolicLink()) throw forbidden('it is a symlink.')
  return { ...call, path: relative, to: placeFor(ground, call.to, 'entry').relative }
}
