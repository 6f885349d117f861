import type { Options } from '../ingest/options.js'
import type { FileNode } from '../selectors/types.js'
import type { Pattern } from '../store/pattern.js'
import type { Untyped } from '../store/types.js'

/** What Vite and Next.js make of the folder. */
export interface SiteOptions {
  /** Gives the browser an index, and each file when it is wanted. Those that match `keep` are whole from the start. */
  lazy?: boolean | { keep?: Pattern }
  /** Publishes the files that pages refer to. A pattern adds more. */
  assets?: boolean | Pattern
  /** A page's URL, for the links to its file. */
  route?(page: FileNode): string | undefined
  /** Compiles `.mdx` pages for `Content`: `true`, or the options of MDX's `compile`. */
  mdx?: boolean | Record<string, Untyped>
  /** In development, shows broken files in Vite's overlay. */
  overlay?: boolean
  /** In development, lets the browser change files. */
  writable?: boolean
  /** Makes a path or a collection that does not exist a type error. */
  strictTypes?: boolean
}

/** The default export of `contexter.config.ts`: a store's options, and what commands and Vite need besides. */
export interface Config extends Options, SiteOptions {
  /** The folder to read, from the config file's own folder. */
  root?: string
  /** A browser-safe module that exports `relations` and `collections`, from the config file's own folder. */
  derived?: string
}

/** Gives a config its type. Generated types read the schemas' types through it. */
export const defineConfig = <const Exact extends Config>(
  config: Exact & Record<Exclude<keyof Exact, keyof Config>, never>,
): Exact => config
