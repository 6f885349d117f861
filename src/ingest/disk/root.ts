import { codeOf } from '../../formats/fault.js'
import { toFull } from '../../util/paths.js'
import type { Disk } from './fileSystem.js'

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  ENOTDIR: 'it is not a folder',
  EACCES: 'permission is denied',
}

/** At the start, a root that cannot be read is a mistake. Later, the store follows it like any folder. */
export function checkRoot({ fs, root }: Disk): void {
  const full = toFull(root, '/')
  try {
    fs.readdirSync(full, { withFileTypes: true })
  } catch (cause) {
    const code = codeOf(cause) ?? 'READ'
    const message = `Cannot read the folder ${full}: ${CAUSES[code] ?? 'the system refused'} (${code}).`
    throw Object.assign(new Error(message, { cause }), { code, path: full })
  }
}
