import type { FileStats } from '../store/types.js'

/** What a source's record would hold as a file, by its `stats`. */
export const sourceBytes = new WeakMap<FileStats, Uint8Array>()
