/** The error for a change that was not made. `code` is one of the documented ones, or the system's. */
export const writeError = (code: string, path: string, cause: string): Error =>
  Object.assign(new Error(`Cannot change ${path}: ${cause}`), { code, path })
