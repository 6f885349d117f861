/**
 * A value or a promise of it. Most files never wait for anything, and a promise for each would cost a third of a
 * scan.
 */
export type Eventually<T> = T | PromiseLike<T>

export const isPending = <T>(value: Eventually<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T> | undefined)?.then === 'function'

/** Like `then`, but synchronous for a value that is not a promise. */
export const andThen = <T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> =>
  isPending(value) ? value.then(next) : next(value)

/** `try` and `catch` for work that may or may not be asynchronous. */
export function attempt<T>(
  work: () => Eventually<T>,
  recover: (thrown: unknown) => Eventually<T>,
): Eventually<T> {
  try {
    const result = work()
    return isPending(result) ? result.then(undefined, recover) : result
  } catch (thrown) {
    return recover(thrown)
  }
}

/** Loads something on first use, and returns it synchronously from then on. */
export function lazy<T>(load: () => Promise<T>): () => Eventually<T> {
  let loaded: Eventually<T> | undefined
  return () =>
    (loaded ??= load().then(
      (value) => (loaded = value),
      (thrown: unknown) => {
        loaded = undefined
        throw thrown
      },
    ))
}

/** For work whose failure does no harm, or is reported elsewhere. */
export const quietly = <T>(work: () => Eventually<T>): Eventually<T | undefined> =>
  attempt<T | undefined>(work, () => undefined)

/** Resolves once the event loop has had a turn. */
export const nextTurn = (): Promise<void> =>
  new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve)
    if (!globalThis.MessageChannel) return void setTimeout(resolve)
    // A browser delays a timer by 4 ms, and by a second in a hidden tab.
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => (port1.close(), resolve())
    port2.postMessage(0)
  })

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))
