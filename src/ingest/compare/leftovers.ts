import { codeOf } from '../../formats/fault.js'
import type { Problem } from '../../store/types.js'

/** Clears up after the writers that were killed in a folder. */
export type RecoverFolder = (folder: string) => Promise<{ hasChanged: boolean; warnings: Problem[] }>

/** The folders in which a walk has seen a journal, a lock or another of our own files. Others cost nothing. */
export class Leftovers {
  #found = new Set<string>()
  #warnings = new Map<string, Problem[]>()

  constructor(private recoverFolder: RecoverFolder) {}

  get warnings(): Problem[] {
    return [...this.#warnings.values()].flat()
  }

  noteListing(folder: string, hasOwnFiles: boolean): void {
    if (hasOwnFiles) this.#found.add(folder)
    else if (this.#warnings.size > 0) this.#warnings.delete(folder)
  }

  /** Says whether the user's files may have changed. */
  async recover(): Promise<boolean> {
    let hasChanged = false
    for (const folder of this.#found) {
      this.#found.delete(folder)
      const result = await this.recoverFolder(folder).catch((thrown: unknown) => {
        const message = `It has files of an earlier write, which cannot be checked (${codeOf(thrown)}).`
        return { hasChanged: false, warnings: [{ path: folder, code: 'JOURNAL', message }] }
      })
      this.#warnings.set(folder, result.warnings)
      hasChanged ||= result.hasChanged
    }
    return hasChanged
  }
}
