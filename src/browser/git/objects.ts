// The part of isomorphic-git that is used. It is bundled by itself, with the `Buffer` that it expects.
export { currentBranch, getConfig, hashBlob, isIgnored, readTree, resolveRef } from 'isomorphic-git'
