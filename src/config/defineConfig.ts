import type { Options } from '../ingest/options.js'

/** The default export of `contexter.config.ts`: a store's options, and what commands and Vite need besides. */
export interface Config extends Options {
  /** The folder to read, from the config file's own folder. */
  root?: string
  /** A browser-safe module that exports `relations` and `collections`, from the config file's own folder. */
  derived?: string
}

/** Gives a config its type. Generated types read the schemas' types through it. */
export const defineConfig = <const Exact extends Config>(
  config: Exact & Record<Exclude<keyof Exact, keyof Config>, never>,
): Exact => config
