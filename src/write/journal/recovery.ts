import { codeOf } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'
import { childOf, OWN_PREFIX, parentOf } from '../../util/paths.js'
import type { Problem } from '../../store/types.js'
import { toError } from '../../util/values.js'
import type { JournalDisk } from './disk.js'
import { Forecast } from './forecast.js'
import { parseJournal, stepsSeenFrom } from './format.js'
import { Journal, journalsIn, parseJournalName, workPrefixOf } from './journal.js'
import { workFoldersOf, type Locks } from './locks.js'
import { makeStep, pathsOfStep, stateOf, undoStep, versionAt, wasMade } from './steps.js'

export interface Recovered {
  /** Whether the user's files may have changed. */
  readonly hasChanged: boolean
  readonly warnings: Problem[]
}

const warning = (path: string, message: string): Problem => ({ path, code: 'JOURNAL', message })

const ADVICE = `Its files have names that start with ${OWN_PREFIX}, in any subfolder. One that ends in .old or .moving is a backup, and may be a file's only copy. Take what you need before you remove them.`

/** Undoes or finishes the transactions whose writers have died. */
export class Recovery {
  constructor(
    private disk: JournalDisk,
    private locks: Locks,
  ) {}

  /** Whether a folder has the journal of a transaction that is running, or that recovery would act on. */
  async isPendingIn(home: string): Promise<boolean> {
    return (await this.#read(home)).journals.some(({ position }) => position !== 'kept')
  }

  /** Waits at most `waitMs` for a living writer, and then leaves its transaction alone. */
  async run(home: string, waitMs?: number): Promise<Recovered> {
    const { disk } = this
    const hasChanged = await this.isPendingIn(home)
    const isEmpty = (await disk.kindAt(journalsIn(home))) && (await disk.list(journalsIn(home))).length === 0
    let failure: unknown
    try {
      if (hasChanged || isEmpty) await this.locks.hold([home], () => this.#recoverAll(home), waitMs)
    } catch (thrown) {
      if (codeOf(thrown) === 'EBUSY') return { hasChanged, warnings: [] }
      failure = thrown
    }
    const { journals, warnings } = await this.#read(home)
    for (const journal of journals) warnings.push(...(await this.#describe(journal, failure)))
    return { hasChanged, warnings }
  }

  /** What a store does for a folder in which its walk has seen one of our own files. */
  async tidy(folder: string, waitMs: number): Promise<Recovered> {
    const { hasChanged, warnings } = await this.run(folder, waitMs)
    await quietly(() => this.disk.sweep(folder))
    for (const name of await this.disk.list(folder)) {
      const path = childOf(folder, name)
      // Releases without a journal kept their backups in such a folder.
      if (!name.startsWith(OWN_PREFIX) || !/\.(?:tmp|backup)$/.test(name)) continue
      const message = `${path} holds old versions of files, from a transaction that did not end. Take what you need from it, and remove it.`
      if ((await this.disk.kindAt(path)) === 'folder') warnings.push(warning(folder, message))
    }
    if (await this.#hasOrphans(folder)) {
      const message = `A transaction on a folder above the root was stopped half way, so some files here may be old and others new. Open that folder to recover it. If its journal has gone: ${ADVICE}`
      warnings.push(warning(folder, message))
    }
    return { hasChanged, warnings }
  }

  /** Whether a folder has backups of a writer that has died, and whose journal is not inside the root. */
  async #hasOrphans(folder: string): Promise<boolean> {
    const { disk } = this
    for (let above = folder, last; above !== last; last = above, above = parentOf(above))
      if (await disk.kindAt(journalsIn(above))) return false
    const own = (await disk.list(folder)).filter((name) => name.startsWith(OWN_PREFIX))
    return own.some((name) => /\.(?:old|moving)$/.test(name)) && !own.some((name) => name.endsWith('.lock'))
  }

  /** The journals that were made in this very folder, and a warning for each of the others. */
  async #read(home: string): Promise<{ journals: Journal[]; warnings: Problem[] }> {
    const { disk } = this
    const [journals, warnings]: [Journal[], Problem[]] = [[], []]
    const folder = journalsIn(home)
    const kind = await disk.kindAt(folder)
    const refuse = (path: string, cause: string): unknown =>
      warnings.push(
        warning(
          home,
          `The transaction journal ${path} was not replayed, because ${cause}. The folder may hold half of a transaction. ${ADVICE}`,
        ),
      )
    if (kind === 'file') refuse(folder, 'it is damaged')
    for (const name of kind === 'folder' ? await disk.list(folder) : []) {
      const path = childOf(folder, name)
      try {
        const { id, position } = parseJournalName(name) ?? {}
        if (!id) throw new Error('it is damaged')
        const contents = position === 'draft' ? undefined : parseJournal(await disk.read(path))
        if (contents && !(await disk.verify(folder, contents.signature)))
          throw new Error('it was made in another folder, of which this one is a copy')
        const steps = contents ? stepsSeenFrom(contents, home) : []
        if (typeof position === 'number' && !steps[position]) throw new Error('it is damaged')
        journals.push(new Journal(disk, home, id, steps, position))
      } catch (thrown) {
        // A running transaction has renamed it, or has ended.
        if (codeOf(thrown) === 'ENOENT') journals.push(new Journal(disk, home, '', []))
        else refuse(path, codeOf(thrown) ? `it cannot be read (${codeOf(thrown)})` : toError(thrown).message)
      }
    }
    return { journals, warnings }
  }

  async #recoverAll(home: string): Promise<void> {
    const { disk } = this
    for (const journal of (await this.#read(home)).journals) {
      if (journal.position === 'kept') continue
      const folders = await workFoldersOf(disk, journal.steps.flatMap(pathsOfStep))
      await this.locks.hold(folders.values(), () => this.#recover(journal))
    }
    await quietly(() => disk.remove(journalsIn(home)))
  }

  /**
   * The transaction's caller never heard that it had succeeded, so it is undone. If a file that it had changed has
   * been edited since, it is finished instead. If neither is possible, all is undone that can be.
   */
  async #recover(journal: Journal): Promise<void> {
    const { position, steps } = journal
    if (typeof position === 'number') {
      journal.made = position + Number(await wasMade(this.disk, steps[position]!))
      const finishes = (await this.#mustFinish(journal)) && (await this.#canFinish(journal))
      if (!finishes || !(await journal.finish())) await journal.undo()
    }
    if (journal.position !== 'kept') await journal.remove()
  }

  /** Whether undoing would overwrite a change, and nobody has begun to put the old files back, as with git. */
  async #mustFinish({ steps, made }: Journal): Promise<boolean> {
    const forecast = new Forecast(this.disk)
    let isBlocked = false
    for (const step of steps.slice(0, made).reverse()) {
      const isBack =
        (await stateOf(forecast, step)) === 'before' ||
        (step.type === 'move' && (await forecast.kindAt(step.from)))
      if (isBack) return false
      if (!(await undoStep(forecast, step))) isBlocked = true
    }
    return isBlocked
  }

  async #canFinish({ steps, made }: Journal): Promise<boolean> {
    const forecast = new Forecast(this.disk)
    for (const step of steps.slice(made)) {
      if (step.type === 'write' && (await versionAt(forecast, step.staged)) !== step.after) return false
      if (!(await makeStep(forecast, step))) return false
    }
    return true
  }

  /** One warning for the folder, and one for each file, which a mirror gets only if it may see that file. */
  async #describe({ home, id, path, position, steps }: Journal, failure: unknown): Promise<Problem[]> {
    if (position === 'draft' || position === 'idle') return []
    const message =
      position === 'kept'
        ? `A transaction was stopped half way, and some of its files have changed since, so those were left as they are. Check them, and then remove ${path} and the files whose names start with ${workPrefixOf(id)}.`
        : `A transaction was stopped half way, and cannot be undone (${codeOf(failure) ?? 'the folder is busy'}). Some files may be old and others new. Open the folder with permission to write to it. Its journal is ${path}.`
    const warnings = [warning(home, message)]
    for (const step of steps.slice(0, position === 'kept' ? undefined : position + 1)) {
      const backup = 'backup' in step && step.backup
      const isKept = backup && (await this.disk.kindAt(backup)) === 'file'
      if (isKept && (await quietly(() => versionAt(this.disk, step.path))) !== step.before)
        warnings.push(warning(step.path, `Its version from before a stopped transaction is in ${backup}.`))
    }
    return warnings
  }
}
