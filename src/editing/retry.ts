import { pause } from '../util/eventually.js'

/** Each conflict means that another writer succeeded, so a high limit cannot stall all writers. */
const MAX_TRIES = 300

/** Runs an edit again for as long as it meets a conflict. */
export async function retryOnConflict<T>(edit: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await edit()
    } catch (thrown) {
      const error = thrown as Error & { code?: string }
      if (process.env.NODE_ENV !== 'production' && error.code === 'CONFLICT' && tries === MAX_TRIES)
        error.message += ` That happened ${tries} times. In a transaction, use tx, not the store.`
      if (error.code !== 'CONFLICT' || tries === MAX_TRIES) throw error
      await pause(Math.random() * Math.min(tries, 20))
    }
  }
}
