import { toError } from '../util/values.js'
import { isSameFile } from './fields.js'
import type { FileEvent, FileListener } from './state.js'
import type { FileRecord, RecordChange } from './types.js'

/** A store's listeners. One that throws or rejects is reported, and the others still run. */
export class Events {
  #listeners = new Map<string, Set<(...args: never[]) => unknown>>(
    ['adding', 'updating', 'deleting', 'error'].map((event) => [event, new Set()]),
  )

  on(event: string, listener: (...args: never[]) => unknown): () => void {
    const listeners = this.#listeners.get(event)!
    if (process.env.NODE_ENV !== 'production') {
      if (!listeners)
        throw new TypeError(`Unknown event "${event}". Known: adding, updating, deleting, error.`)
      if (typeof listener !== 'function')
        throw new TypeError(`The listener for "${event}" must be a function.`)
    }
    listeners.add(listener)
    return () => void listeners.delete(listener)
  }

  /** Fires the file events of one commit, deletions first. A listener may close the store, which ends them. */
  announce(batch: readonly RecordChange[], isClosed: () => boolean): void {
    for (const { before, after } of batch) {
      if (before?.kind === 'file' && after?.kind !== 'file' && !isClosed())
        this.#emit('deleting', before, before)
    }
    for (const change of batch) {
      const { before, after } = change
      if (after?.kind !== 'file' || isClosed() || isSameFile(change)) continue
      if (before?.kind === 'file') this.#emit('updating', after, before)
      else this.#emit('adding', after, undefined)
    }
  }

  #emit(event: FileEvent, file: FileRecord, previous: FileRecord | undefined): void {
    for (const listener of [...this.#listeners.get(event)!]) {
      this.guard(() => (listener as FileListener)(file, previous))
    }
  }

  guard(call: () => unknown, onError: (thrown: unknown) => void = this.report): void {
    try {
      const result = call()
      if (result instanceof Promise) result.catch(onError)
    } catch (thrown) {
      onError(thrown)
    }
  }

  report = (thrown: unknown): void => {
    const listeners = [...this.#listeners.get('error')!] as ((error: Error) => unknown)[]
    if (listeners.length === 0) warn(thrown)
    for (const listener of listeners) this.guard(() => listener(toError(thrown)), warn)
  }
}

export function warn(thrown: unknown): void {
  if (globalThis.process?.emitWarning) globalThis.process.emitWarning(toError(thrown))
  else console.warn(thrown)
}
