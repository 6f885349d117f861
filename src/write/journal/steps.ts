import { codeOf } from '../../formats/fault.js'
import { isGone } from '../../ingest/disk/fileSystem.js'
import { versionOf } from '../version.js'
import type { StepDisk } from './disk.js'

/** Stands for a folder's version. */
export const FOLDER = 'folder'

/**
 * One atomic change to the disk. `before` and `after` are versions of the entry. `staged` is a file that holds the new
 * bytes, and `backup` is where the old entry is kept until the transaction ends.
 */
export type Step = { readonly path: string; readonly before?: string | undefined } & (
  | { readonly type: 'makeFolder' }
  | { readonly type: 'write'; readonly after: string; readonly staged: string; readonly backup?: string }
  | { readonly type: 'remove'; readonly backup: string }
  | { readonly type: 'move'; readonly from: string }
)

/** Whether the disk is as it is before a step, as it is after it, or neither, because someone else has changed it. */
export type StepState = 'before' | 'after' | 'changed'

/** The paths that a step changes. */
export const pathsOfStep = (step: { readonly path: string; readonly from?: string }): string[] =>
  step.from ? [step.from, step.path] : [step.path]

/** The files that a step has beside the user's own. */
export const workFilesOf = (step: Step): string[] =>
  [('staged' in step && step.staged) || [], ('backup' in step && step.backup) || []].flat()

/** Undefined where nothing is there. */
export async function versionAt(disk: StepDisk, path: string): Promise<string | undefined> {
  const kind = await disk.kindAt(path)
  return kind === 'file' ? versionOf(await disk.read(path)) : kind && FOLDER
}

export async function stateOf(disk: StepDisk, step: Step): Promise<StepState> {
  if (step.type !== 'move') {
    const version = await versionAt(disk, step.path)
    const after = step.type === 'write' ? step.after : step.type === 'makeFolder' ? FOLDER : undefined
    return version === step.before ? 'before' : version === after ? 'after' : 'changed'
  }
  const [source, target] = [await disk.kindAt(step.from), await disk.kindAt(step.path)]
  if (Boolean(source) === Boolean(target)) return 'changed'
  if (step.before && step.before !== (await versionAt(disk, source ? step.from : step.path))) return 'changed'
  return source ? 'before' : 'after'
}

/** Whether the step that a killed writer was at has been made. Its own files tell, even if the user's have changed. */
export async function wasMade(disk: StepDisk, step: Step): Promise<boolean> {
  // A browser copies the staged file into place, and then removes it.
  if (step.type === 'write')
    return !(await disk.kindAt(step.staged)) || (await versionAt(disk, step.path)) === step.after
  if (step.type === 'remove') return Boolean(await disk.kindAt(step.backup))
  return Boolean(await disk.kindAt(step.path)) && (step.type !== 'move' || !(await disk.kindAt(step.from)))
}

const isEmpty = async (disk: StepDisk, folder: string): Promise<boolean> =>
  (await disk.list(folder)).length === 0

/** False, where a file or a folder that the work needs has gone. */
async function unlessGone(work: () => unknown): Promise<boolean> {
  try {
    return (await work(), true)
  } catch (thrown) {
    if (isGone(codeOf(thrown))) return false
    throw thrown
  }
}

/** Makes a step. Returns false, and changes nothing, if that would overwrite someone else's change. */
export async function makeStep(disk: StepDisk, step: Step): Promise<boolean> {
  const state = await stateOf(disk, step)
  if (state !== 'before') return state === 'after' && step.type === 'makeFolder'
  return unlessGone(async () => {
    if (step.type === 'makeFolder') return disk.makeFolder(step.path)
    if (step.type !== 'remove') return disk.rename(step.type === 'move' ? step.from : step.staged, step.path)
    if (step.before !== FOLDER) return disk.rename(step.path, step.backup)
    if (!(await isEmpty(disk, step.path))) return
    await disk.rename(step.path, step.backup)
    // Another program may have put a file into it just before.
    if (!(await isEmpty(disk, step.backup))) await disk.rename(step.backup, step.path)
  })
}

/** Undoes a step. Returns false, and changes nothing, if that would overwrite someone else's change. */
export async function undoStep(disk: StepDisk, step: Step): Promise<boolean> {
  const state = await stateOf(disk, step)
  if (state !== 'after') return state === 'before' || step.type === 'makeFolder'
  const backup = 'backup' in step ? step.backup : undefined
  if (backup && (await versionAt(disk, backup)) !== step.before) return false
  return unlessGone(async () => {
    if (backup) await disk.rename(backup, step.path)
    else if (step.type === 'move') await disk.rename(step.path, step.from)
    else if (step.type === 'write' || (await isEmpty(disk, step.path))) await disk.remove(step.path)
  })
}
