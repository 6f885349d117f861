import { pause } from '../util/eventually.js'
import type { FileError } from '../store/types.js'

/** Each conflict means that another writer succeeded, so a high limit cannot stall all writers. */
const MAX_TRIES = 300

/** Runs an edit again for as long as it meets a conflict. */
export async function retryOnConflict<T>(edit: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await edit()
    } catch (thrown) {
      if ((thrown as FileError).code !== 'CONFLICT' || tries === MAX_TRIES) throw thrown
      await pause(Math.random() * Math.min(tries, 20))
    }
  }
}
