import { isAtOrBelow, OWN_PREFIX } from '../util/paths.js'
import type { Observed } from './asyncDisk.js'

/** After the last change to a folder. The longer one is for a busy machine. */
const DELAYS_MS = [250, 2000]

/**
 * Makes up for the events that Chromium drops while it sets up its watches: those in a folder that is new, and the
 * arrival of a folder that has been moved.
 */
export class SecondLooks {
  #paths = new Set<string>()
  #timers: ReturnType<typeof setTimeout>[] = []

  constructor(private look: (path: string) => void) {}

  /** `wasFolder` says whether the path was known as a folder before this change. */
  after({ path, now }: Observed, wasFolder: boolean): void {
    if (path.includes(`/${OWN_PREFIX}`)) return
    const isNew = (): boolean => [...this.#paths].some((folder) => isAtOrBelow(path, folder))
    // A folder that has gone may be anywhere. So may anything in a new one, whose entries are not all known.
    if (!now && (wasFolder || isNew())) this.#paths.add('/')
    else if (now === 'folder') this.#paths.add(path)
    else return
    this.stop()
    this.#timers = DELAYS_MS.map((ms) =>
      setTimeout(() => {
        for (const one of this.#paths.has('/') ? ['/'] : this.#paths) this.look(one)
        if (ms === DELAYS_MS.at(-1)) this.#paths.clear()
      }, ms),
    )
  }

  stop = (): void => this.#timers.forEach(clearTimeout)
}
