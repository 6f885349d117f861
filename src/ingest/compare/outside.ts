import type { Entry } from '../../store/types.js'
import type { FilePath } from '../../util/paths.js'

/** Each reading of a file has a `path` object of its own, which its record keeps through any change of `ui`. */
const outsidePaths = new WeakSet<FilePath>()

/** Notes that an entry was read from outside the root, through a symlink. Its record does not show that. */
export const markOutside = (entry: Entry): Entry => (outsidePaths.add(entry.path), entry)

export const isOutside = ({ path }: Entry): boolean => outsidePaths.has(path)
