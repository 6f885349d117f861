import type { Untyped } from '../util/untyped.js'
import type { Transaction } from './types.js'

/** Sends a call of this type to the feed. */
export type Send = (what: Untyped, path: string, options?: object) => Promise<Untyped>

/** The calls that a store and a transaction share. */
export const fileCalls = (send: Send): Transaction => ({
  read: (path) => send({ type: 'read' }, path),
  readValues: (path) => send({ type: 'values' }, path),
  edit: (path, recipe, options) => send({ type: 'edit', recipe }, path, options),
  write: (path, content, options) => send({ type: 'write', content }, path, options),
  move: (from, to, options) => send({ type: 'move', to }, from, options),
  mkdir: async (path) => void (await send({ type: 'mkdir' }, path)),
  remove: async (path, options) => void (await send({ type: 'remove' }, path, options)),
})
