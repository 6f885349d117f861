import { Fault } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import { toError } from '../../util/values.js'
import { defineSource, type LoadContext, type RecordSource } from '../defineSource.js'
import type { Fetcher } from './fetcher.js'
import type { RemoteFile } from './requests.js'
import { fetchPages, isWebPage } from './response.js'

/** The source behind the option `remote`. */
export function remoteSource(files: readonly RemoteFile[], fetcher: Fetcher, limits: Limits): RecordSource {
  const fetching = new Map<RemoteFile, Promise<unknown>>()

  async function download(file: RemoteFile, warn: LoadContext['warn']): Promise<Blob> {
    const response = await fetchPages(fetcher, file, limits)
    if (isWebPage(response) && !/\.html?$/i.test(file.path))
      throw new Fault(
        'REMOTE',
        'The response is a web page, perhaps for signing in. If that is intended, end its "path" in .html.',
      )
    for (const { message } of response.warnings) warn(file.path, message)
    return new Blob([response.bytes as BlobPart], { type: response.type })
  }

  /** A request waits for the one before it, so that an older response never comes last. */
  function valueOf(file: RemoteFile, warn: LoadContext['warn']): Promise<unknown> {
    const value: Promise<unknown> = Promise.resolve(fetching.get(file))
      .then(() => download(file, warn))
      .catch(toError)
      .finally(() => fetching.get(file) === value && fetching.delete(file))
    fetching.set(file, value)
    return value
  }

  return defineSource({
    path: '/',
    // Each request has a time limit of its own.
    timeoutMs: Infinity,
    load: async ({ warn }) =>
      new Map(await Promise.all(files.map(async (file) => [file.path, await valueOf(file, warn)] as const))),
    watch({ set, warn }) {
      async function repeat(everyMs: number): Promise<void> {
        const due = files.filter((file) => file.everyMs === everyMs && !fetching.has(file))
        const values = await Promise.all(due.map((file) => valueOf(file, warn)))
        due.forEach(({ path }, i) => set(path, values[i]))
      }
      const periods = [...new Set(files.flatMap(({ everyMs }) => everyMs ?? []))]
      const timers = periods.map((everyMs) => setInterval(repeat, everyMs, everyMs))
      return () => timers.forEach(clearInterval)
    },
  })
}
