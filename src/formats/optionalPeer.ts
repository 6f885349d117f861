import type { Untyped } from '../util/untyped.js'
import { codeOf } from './fault.js'

/** The name is a variable, so that no bundler asks for a package that is not installed. */
export const importUnbundled = (name: string): Promise<Untyped> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ name)

/** Loads a package that only some users need, or says how to get it. */
export const importPeer = (name: string): Promise<Untyped> =>
  importUnbundled(name).catch((cause: unknown) => {
    if (!codeOf(cause)?.endsWith('MODULE_NOT_FOUND')) throw cause
    throw new Error(`It needs the package "${name}". Run: npm install ${name}`, { cause })
  })
