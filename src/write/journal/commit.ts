import { codeOf, Fault } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'
import { childOf, nameOf, parentOf, toNfc } from '../../util/paths.js'
import { changed } from '../errors.js'
import { versionOf } from '../version.js'
import type { Attributes, JournalDisk } from './disk.js'
import { Journal, workPrefixOf } from './journal.js'
import { versionAt, type Step } from './steps.js'

/** How many files are written at once. */
const WIDTH = 16

/** A change that a transaction wants to make. `before` is the version that it expects to find. */
export type Intent = { readonly path: string } & (
  | { readonly type: 'makeFolder'; readonly like?: string | undefined }
  | { readonly type: 'remove'; readonly before: string }
  | { readonly type: 'move'; readonly from: string; readonly before: string | undefined }
  | {
      readonly type: 'write'
      readonly bytes: Uint8Array
      readonly oldBytes: Uint8Array | undefined
      readonly attributes: Attributes
    }
)

/** Why a commit failed, and which intent it was at. */
export class CommitFailure {
  constructor(
    readonly cause: unknown,
    readonly intent: Intent,
    /** Set unless all has been undone. It says what is left. */
    readonly leftOver?: string,
  ) {}
}

interface Planned {
  readonly intent: Intent
  readonly step: Step
}

function plan(intents: readonly Intent[], id: string, workFolders: ReadonlyMap<string, string>): Planned[] {
  return intents.flatMap((intent, i): Planned[] => {
    const { path } = intent
    // The file's own name helps a person who has to look for a backup.
    const name = `${workPrefixOf(id)}.${i}.${nameOf(path)
      .replace(/[^\w.-]/g, '_')
      .slice(-60)}`
    const work = childOf(workFolders.get(path)!, name)
    const steps = (...all: Step[]): Planned[] => all.map((step) => ({ intent, step }))
    if (intent.type === 'remove') return steps({ ...intent, backup: `${work}.old` })
    if (intent.type === 'write') {
      const old = intent.oldBytes && { before: versionOf(intent.oldBytes), backup: `${work}.old` }
      return steps({ type: 'write', path, after: versionOf(intent.bytes), staged: `${work}.new`, ...old })
    }
    // A disk that ignores letter case has such a file under both names, so nobody could tell whether it has moved.
    if (intent.type === 'move' && toNfc(intent.from).toLowerCase() === toNfc(path).toLowerCase())
      return steps({ ...intent, path: `${work}.moving` }, { ...intent, from: `${work}.moving` })
    return steps(intent.type === 'makeFolder' ? { type: intent.type, path } : intent)
  })
}

/** Writes all new bytes and all backups. After that, neither the steps nor undoing them need room on the disk. */
async function stage(disk: JournalDisk, planned: readonly Planned[]): Promise<void> {
  const queue = planned.values()
  let failure: CommitFailure | undefined
  async function work(): Promise<void> {
    for (const { intent, step } of queue) {
      if (failure || intent.type !== 'write' || step.type !== 'write') continue
      try {
        await disk.create(step.staged, intent.bytes, intent.attributes)
        if (step.backup)
          await disk.create(step.backup, intent.oldBytes!, { ...intent.attributes, keepsTimes: true })
      } catch (thrown) {
        failure ??= new CommitFailure(thrown, intent)
      }
    }
  }
  await Promise.all(Array.from({ length: WIDTH }, work))
  if (failure) throw failure
}

/** Undoes the steps before the one that failed. Says what is left, if anything is. */
async function rollBack(journal: Journal): Promise<string | undefined> {
  try {
    const left = typeof journal.position === 'number' ? await journal.undo() : []
    if (left.length === 0) return void (await quietly(() => journal.remove()))
    const list = left.map((step) => ('backup' in step ? `${step.path} (was ${step.backup})` : step.path))
    return `These earlier changes could not be undone, as another program has changed the files since: ${list.join(', ')}.`
  } catch (thrown) {
    return `The earlier changes could not be undone (${codeOf(thrown)}). The next store to open or change the folder tries again.`
  }
}

/** Where a disk replaces a file at once, one such change needs no journal. */
async function replaceOne(disk: JournalDisk, intent: Intent & { type: 'write' }): Promise<void> {
  try {
    if ((await versionAt(disk, intent.path)) !== versionOf(intent.oldBytes!)) throw changed()
    await disk.replace!(intent.path, intent.bytes)
    await disk.flush([parentOf(intent.path)])
  } catch (thrown) {
    throw new CommitFailure(thrown, intent)
  }
}

/**
 * Makes all the changes or none, even if the process is killed. The journal goes into the folder `home`, and each
 * path's work files into its folder in `workFolders`. The caller holds the locks of all those.
 */
export async function commit(
  disk: JournalDisk,
  intents: readonly Intent[],
  home: string | undefined,
  workFolders: ReadonlyMap<string, string>,
): Promise<void> {
  if (!home) throw new CommitFailure(new Fault('EACCES', 'its folder cannot be written to.'), intents[0]!)
  const [only, second] = intents
  if (disk.replace && only?.type === 'write' && only.oldBytes && !second) return replaceOne(disk, only)
  const id = Math.random().toString(36).slice(2, 10).padEnd(8, '0')
  const planned = plan(intents, id, workFolders)
  const journal = new Journal(
    disk,
    home,
    id,
    planned.map(({ step }) => step),
  )
  try {
    await journal.write()
    await stage(disk, planned)
    if (!(await journal.finish())) throw changed()
  } catch (thrown) {
    const at = typeof journal.position === 'number' ? journal.position : 0
    const { cause, intent } = thrown instanceof CommitFailure ? thrown : { cause: thrown, ...planned[at]! }
    throw new CommitFailure(cause, intent, await rollBack(journal))
  }
  // If this fails, the next store removes what is left.
  await quietly(() => journal.remove())
}
