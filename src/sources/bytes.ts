import type { FileStats } from '../store/types.js'

/** The bytes of each remote record, by its `stats`, which stay the same for as long as they do. State holds no bytes. */
export const remoteBytes = new WeakMap<FileStats, Uint8Array>()
