import { quietly } from '../../util/eventually.js'
import { childOf, OWN_PREFIX, parentOf } from '../../util/paths.js'
import { timeSlicer } from '../../util/timeSlices.js'
import type { JournalDisk } from './disk.js'
import { printJournal } from './format.js'
import { makeStep, pathsOfStep, undoStep, workFilesOf, type Step } from './steps.js'

/**
 * How far a transaction has come. It is a part of the journal's name, because a rename is atomic and needs no room.
 * - `draft`: the journal itself is being written.
 * - `idle`: before the first step or after the last. The user's files are wholly old or wholly new.
 * - a number: the steps before that one are made, and those after it are not.
 * - `kept`: some steps could not be undone. Their backups stay until a person removes them.
 */
export type Progress = 'draft' | 'idle' | number | 'kept'

export const journalsIn = (home: string): string => childOf(home, `${OWN_PREFIX}journal`)

/** How the names of a transaction's staged files and backups start. */
export const workPrefixOf = (id: string): string => `${OWN_PREFIX}${id}`

export function parseJournalName(name: string): { id: string; position: Progress } | undefined {
  const [, id, position] = /^(\w+)\.(draft|idle|\d+|kept)\.json$/.exec(name) ?? []
  return id ? { id, position: (/\d/.test(position!) ? Number(position) : position) as Progress } : undefined
}

/** One transaction's steps, and the file that says how far they have come. Its user must hold the locks. */
export class Journal {
  /** How many of the steps are made. */
  made = 0
  #pause = timeSlicer()

  constructor(
    private disk: JournalDisk,
    readonly home: string,
    readonly id: string,
    readonly steps: readonly Step[],
    public position: Progress = 'draft',
  ) {}

  get path(): string {
    return this.#pathAt(this.position)
  }

  async write(): Promise<void> {
    const { disk, home, steps } = this
    const folder = journalsIn(home)
    if (!(await disk.kindAt(folder))) await disk.makeFolder(folder)
    await disk.create(this.path, printJournal({ home, signature: await disk.sign(folder), steps }))
    await this.#moveTo('idle')
  }

  /** Makes the remaining steps. Returns false if it stopped at one whose file someone else has changed. */
  async finish(): Promise<boolean> {
    for (; this.made < this.steps.length; this.made++) {
      await this.#moveTo(this.made)
      if (this.made === 0) await this.#flush()
      if (!(await makeStep(this.disk, this.steps[this.made]!))) return false
    }
    await this.#end('idle')
    return true
  }

  /** Undoes the steps that are made. Returns those that stay, because someone else has changed their files since. */
  async undo(): Promise<Step[]> {
    const left: Step[] = []
    for (let i = this.made - 1; i >= 0; i--) {
      // Once a step has had to stay, the position must not pass it: a later recovery would remove its backup.
      await this.#moveTo(left.length === 0 ? i : this.position)
      if (!(await undoStep(this.disk, this.steps[i]!))) left.unshift(this.steps[i]!)
    }
    await this.#end(left.length === 0 ? 'idle' : 'kept')
    return left
  }

  /** Removes the staged files and backups, and then the journal. */
  async remove(): Promise<void> {
    const { disk } = this
    for (const file of this.steps.flatMap(workFilesOf)) {
      if (await disk.kindAt(file)) await disk.remove(file)
      await this.#pause()
    }
    if (await disk.kindAt(this.path)) await disk.remove(this.path)
    await quietly(() => disk.remove(journalsIn(this.home)))
  }

  async #end(position: 'idle' | 'kept'): Promise<void> {
    await this.#flush()
    await this.#moveTo(position)
    await this.disk.flush([journalsIn(this.home)])
  }

  #flush(): unknown {
    const changed = this.steps.flatMap((step) => [...pathsOfStep(step), ...workFilesOf(step)])
    return this.disk.flush(new Set([this.home, journalsIn(this.home), ...changed.map(parentOf)]))
  }

  /** This also stops a writer that was taken for dead: after a recovery, its journal is no longer there. */
  async #moveTo(position: Progress): Promise<void> {
    await this.#pause()
    if (position !== this.position) await this.disk.rename(this.path, this.#pathAt(position))
    this.position = position
  }

  #pathAt = (position: Progress): string => childOf(journalsIn(this.home), `${this.id}.${position}.json`)
}
