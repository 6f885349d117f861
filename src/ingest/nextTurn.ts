/** Resolves once the event loop has had a turn. */
export const nextTurn = (): Promise<void> =>
  new Promise((resolve) => (globalThis.setImmediate ?? globalThis.setTimeout)(resolve as () => void))
