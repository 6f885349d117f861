// The part of isomorphic-git that is used. It is bundled by itself, with the `Buffer` that it expects.
import createIgnore from 'ignore'

export { currentBranch, getConfig, hashBlob, readTree, resolveRef } from 'isomorphic-git'
// Its `isIgnored` disregards letter case, and cannot take back a folder that a file further up ignores.
// The types of `ignore` describe its default export as an ES module's, though it is CommonJS.
export const ignore = createIgnore as unknown as typeof createIgnore.default
