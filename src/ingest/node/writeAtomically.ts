import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { codeOf } from '../../formats/fault.js'
import { BUSY_PAUSES_MS, mayBeBusy } from '../disk/fileSystem.js'

/** The temporary files that `writeAtomically` makes beside a file start with this. */
export const temporaryPrefix = (file: string): string => `.${path.basename(file)}.tmp-`

function renameWithRetries(from: string, to: string): void {
  for (const pause of BUSY_PAUSES_MS) {
    try {
      return fs.renameSync(from, to)
    } catch (thrown) {
      if (!mayBeBusy(codeOf(thrown))) throw thrown
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
  fs.renameSync(from, to)
}

/** A reader sees the old content or the new, never a part. A symlink keeps pointing at the file. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const old = fs.statSync(file, { throwIfNoEntry: false })
  // A device or a pipe, such as /dev/stdout, must not be replaced.
  if (old && !old.isFile()) return fs.writeFileSync(file, content)
  const target = old ? fs.realpathSync(file) : file
  const temporary = path.join(path.dirname(target), temporaryPrefix(target) + randomBytes(6).toString('hex'))
  fs.mkdirSync(path.dirname(target), { recursive: true })
  try {
    fs.writeFileSync(temporary, content, { mode: old?.mode })
    renameWithRetries(temporary, target)
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}

/** Skips a file that already has this content, so that its watchers do not fire. */
export function writeIfChanged(file: string, text: string): void {
  const isCurrent =
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() && fs.readFileSync(file, 'utf8') === text
  if (!isCurrent) writeAtomically(file, text)
}
