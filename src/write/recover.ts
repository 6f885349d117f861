import type { WriteContext } from './context.js'
import { journalDiskOver } from './fs/journalDisk.js'
import type { Fs } from './fs/types.js'
import { Locks } from './journal/locks.js'
import { Recovery, type Recovered } from './journal/recovery.js'

/** Most transactions end within this time, and the store then reads a folder that is whole. */
const READER_WAIT_MS = 1000

/** Clears up after the writers that were killed in a folder. */
export function recoverFolder(
  { fs, root, journalDisk }: WriteContext['disk'],
  folder: string,
): Promise<Recovered> {
  const disk = journalDisk ?? journalDiskOver(fs as unknown as Fs, root)
  return new Recovery(disk, new Locks(disk)).tidy(folder, READER_WAIT_MS)
}
