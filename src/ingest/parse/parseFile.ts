import { andThen, attempt, type Eventually } from '../../util/eventually.js'
import type { Parsed, Plugin } from '../../formats/plugin.js'
import type { FileError } from '../../store/types.js'
import type { DiskSource } from '../disk/source.js'

const isWarning = (value: unknown): boolean =>
  typeof (value as FileError)?.message === 'string' && typeof (value as FileError).code === 'string'

function withWarnings(parsed: Parsed | null, { warning }: DiskSource): Parsed | null {
  if (typeof parsed !== 'object' || parsed === null || !(warning ?? parsed.warnings)) return parsed
  return { ...parsed, warnings: [warning, parsed.warnings].flat().filter(isWarning) as FileError[] }
}

/** Runs a plugin's `parse`, and adds any warning about the encoding. Threads and the cache work with this result. */
export function parseFile(plugin: Plugin, source: DiskSource): Eventually<Parsed | null> {
  // `text()` cannot wait for the detector of encodings to load, so the first files that need it are parsed twice.
  const again = (): Eventually<Parsed | null> =>
    source.takeWait()?.then(() => parseFile(plugin, source)) ?? null
  return attempt(
    () => andThen(plugin.parse!(source), (parsed) => again() ?? withWarnings(parsed, source)),
    (thrown) => {
      const retried = again()
      if (!retried) throw thrown
      return retried
    },
  )
}
