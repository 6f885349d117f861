import { CHANGES, type Call, type Permission } from '../editing/calls.js'
import type { FileChange } from '../editing/types.js'
import { quietly } from '../util/eventually.js'
import { childOf, isInGit, toFull } from '../util/paths.js'
import { isEqual } from '../util/values.js'
import { isConfigPath } from './configPaths.js'
import { Contents } from './contents.js'
import type { WriteContext } from './context.js'
import { atNewPath, forbidden, placeFor, placeToMoveTo } from './places.js'

/** Rejects a path that the store would not load, and one whose file is hidden from mirrors. */
function checkFile(
  context: WriteContext,
  path: string,
  meaning: 'contents' | 'entry',
  { opens }: Permission,
): void {
  const { real, relative } = placeFor(context, path, meaning)
  for (const one of new Set([path, relative])) {
    if (opens(one) && context.belongs(one)) continue
    if (opens(one) && !context.isIgnored(one))
      throw forbidden('no plugin reads a file of that name, so the store needs the option "all".')
    if (isConfigPath(one)) throw forbidden('it is a config file.')
    if (!context.pluginAt(one))
      throw forbidden('no plugin reads a file of that name. It needs an extension such as .md or .yml.')
  }
  // This includes a file that was created just now, or whose name differs in letter case.
  const isThere = quietly(() => context.disk.fs.lstatSync(real))
  if (context.isFilteredOut(relative) || (isThere && !context.recordAt(path)))
    throw forbidden('it is not in the store.')
}

/** After the move, every record must still be loaded by the store, and no other file may be. */
async function checkFolderMove(
  context: WriteContext,
  from: string,
  to: string,
  permission: Permission,
): Promise<void> {
  const { fs, root } = context.disk
  for (const entry of fs.readdirSync(toFull(root, from), { withFileTypes: true })) {
    const [source, target] = [childOf(from, entry.name), childOf(to, entry.name)]
    if (
      entry.isSymbolicLink() ||
      (isConfigPath(target) && !(permission.opens(source) && permission.opens(target)))
    )
      throw forbidden('it holds a symlink or a config file.')
    const plugin = context.isIgnored(target) ? undefined : context.pluginAt(target)
    const record = context.recordAt(source)
    if (
      record &&
      (context.isIgnored(target) || (record.kind === 'file' && record.type !== 'unknown' && !plugin))
    )
      throw forbidden(`${target} would no longer be in the store.`)
    if (context.isIgnored(target)) continue
    if (entry.isDirectory()) await checkFolderMove(context, source, target, permission)
    else if (!record && entry.isFile()) {
      const wouldShow = plugin
        ? await context.validate(
            plugin,
            new Contents(context, target).sourceOf(fs.readFileSync(toFull(root, source))),
          )
        : context.isIgnored(source)
      if (wouldShow) throw forbidden('it would bring a hidden file into the store.')
    }
  }
}

function checkFolderRemoval(context: WriteContext, folder: string, permission: Permission): void {
  const { fs, root } = context.disk
  for (const { name } of fs.readdirSync(toFull(root, folder), { withFileTypes: true })) {
    const path = childOf(folder, name)
    const kind = context.recordAt(path)?.kind
    if (kind === 'directory') checkFolderRemoval(context, path, permission)
    else if (kind && !permission.opens(path) && (isConfigPath(path) || !context.pluginAt(path)))
      throw forbidden('it holds a config file, or one that no plugin reads.')
  }
}

/** With a filter, a broken file may be a draft. */
const mayBeDraft = (context: WriteContext, path: string): boolean =>
  context.filters && Boolean(context.recordAt(path)?.error)

/** Whether a mirror may know what is in a file. */
export const isVisible = (context: WriteContext, path: string): boolean =>
  context.recordAt(path)?.kind === 'file' && !mayBeDraft(context, path)

export const toChange = (call: Call): FileChange =>
  ({
    type: call.type === 'mkdir' ? 'write' : call.type === 'rmdir' ? 'remove' : call.type,
    path: call.path,
    ...(call.type === 'move' && { to: call.to }),
  }) as FileChange

/** Throws for a call that a mirror may not make. */
export async function checkAllowed(context: WriteContext, call: Call, permission: Permission): Promise<void> {
  const isChange = CHANGES.includes(call.type)
  if (isChange) await permission.authorize(toChange(call))
  const real = toChange(await checkPaths(context, call, permission))
  // Through a symlink, it is a change to another path as well.
  if (isChange && !isEqual(real, toChange(call))) await permission.authorize(real)
}

/** Without the option `all`, it has no record. */
const isEmptyFolder = ({ disk: { fs } }: WriteContext, real: string): unknown =>
  quietly(
    () => fs.lstatSync(real).isDirectory() && fs.readdirSync(real, { withFileTypes: true }).length === 0,
  )

/** Returns the call with its paths resolved through symlinks. */
async function checkPaths(context: WriteContext, call: Call, permission: Permission): Promise<Call> {
  const { path } = call
  const paths = call.type === 'move' ? [path, call.to] : [path]
  if (call.type !== 'remove' && paths.some((one) => mayBeDraft(context, one)))
    throw forbidden('it is broken, so the filter cannot be applied to it.')
  const record = context.recordAt(path)
  const meaning = call.type === 'move' || call.type === 'remove' ? 'entry' : 'contents'
  const { real, relative } = placeFor(context, path, meaning)
  if (call.type === 'read' || call.type === 'values') {
    if (record?.kind !== 'file' || context.isFilteredOut(relative)) throw forbidden('it is not in the store.')
  } else if (
    call.type === 'mkdir' ||
    call.type === 'rmdir' ||
    (call.type === 'remove' && !record && isEmptyFolder(context, real))
  ) {
    if ([path, relative].some((one) => isConfigPath(`${one}/`) || isInGit(one)))
      throw forbidden('tools keep their own files there.')
  } else if (record?.kind !== 'directory') {
    checkFile(context, path, meaning, permission)
    if (call.type === 'move') atNewPath(call.to, () => checkFile(context, call.to, 'entry', permission))
  } else if (call.type === 'move') {
    await checkFolderMove(context, relative, placeToMoveTo(context, call.to).relative, permission)
  } else {
    checkFolderRemoval(context, path, permission)
  }
  if (call.type !== 'move') return { ...call, path: relative }
  // Under another name, it could show a file that has no record.
  if (record && context.disk.fs.lstatSync(real).isSymbolicLink()) throw forbidden('it is a symlink.')
  return { ...call, path: relative, to: placeToMoveTo(context, call.to).relative }
}
