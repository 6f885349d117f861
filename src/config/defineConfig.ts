import type { Writable } from '../editing/writable.js'
import type { PageOptions } from '../formats/page/types.js'
import type { Options } from '../ingest/options.js'
import type { Pattern } from '../util/pattern.js'
import type { Untyped } from '../util/untyped.js'
import type { ResizeOptions } from './resizeOptions.js'

/** The options for Vite, Next.js and the command, which `load` and `watch` do not take. */
export interface SiteOptions {
  /**
   * Sends the browser an index, and each file when it is needed. Files that match `keep` are loaded from the start.
   * With `fields`, the index has only those fields of a page's `data`, and `summary` only if it is named.
   * @default false; with `defineSite`, true
   * @example lazy: { fields: ['title', 'date'] }
   */
  lazy?: boolean | { keep?: Pattern; fields?: readonly string[] }
  /**
   * Publishes the images and files that pages refer to, under hashed names. A pattern adds more.
   * @default false; with `defineSite`, true
   * @example assets: 'downloads/**'
   */
  assets?: boolean | Pattern
  /**
   * Publishes images in several sizes, through sharp, and without their GPS position. It turns `assets` on.
   * @example resize: { widths: [480, 960], formats: ['avif', 'webp'] }
   */
  resize?: boolean | ResizeOptions
  /** Compiles `.mdx` pages for `Content`: `true`, or the options of MDX's `compile`. `mdxExtensions: ['.md', '.mdx']` compiles both. */
  mdx?: boolean | Record<string, Untyped>
  /**
   * Options for Markdown, MDX and HTML pages. Those of a `pages()` in `plugins` win.
   * @example pages: { highlight: true, math: true }
   */
  pages?: PageOptions
  /**
   * Where pages with a `draft` field show: everywhere, nowhere, or only in development servers and `serve`.
   * @default true; with `defineSite`, `'development'`
   */
  drafts?: boolean | 'development'
  /**
   * With `false`, a build has each page's HTML and not its source, whose comments may be private. `content` is empty there.
   * @default true
   */
  pageSource?: boolean
  /**
   * In development, shows broken files in the overlay of Vite or Next.js.
   * @default false; with `defineSite`, true
   */
  overlay?: boolean
  /**
   * In Vite's development server, lets the browser change files.
   * @default false
   */
  writable?: boolean | Writable
  /**
   * With `true`, a path or a collection that does not exist is a type error. With `'exact'`, so is a mistyped field of a record.
   * @default false; with `defineSite`, `'exact'`
   */
  strictTypes?: boolean | 'exact'
  /**
   * Types the `data` in a recipe as what the file's schema accepts.
   * @default false
   */
  typedEdits?: boolean
}

/** The default export of `contexter.config.ts`: a store's options, and those for Vite, Next.js and the command. */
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

const SITE_DEFAULTS = {
  route: true,
  lazy: true,
  assets: true,
  mdx: true,
  overlay: true,
  strictTypes: 'exact',
  drafts: 'development',
} as const satisfies Config

const PAGE_DEFAULTS = {
  html: 'sanitize',
  toc: true,
  summary: true,
  directives: true,
} as const satisfies PageOptions

/**
 * `defineConfig` with the defaults that a site wants: URLs, checked links, published images, MDX, lazy loading, and
 * drafts that show only in development. Any field that is given wins. The result also serves as the options of the Vite
 * plugin and of the Next.js wrapper.
 * @example export default defineSite({ root: 'content' })
 */
export function defineSite<const Exact extends Config>(
  config: Exact & Record<Exclude<keyof Exact, keyof Config>, never>,
): Exact & Omit<typeof SITE_DEFAULTS, keyof Exact> {
  const given = <T extends object>(fields: T | undefined): T =>
    Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => value !== undefined)) as T
  const { links = true } = config.pages ?? {}
  const pages = {
    ...PAGE_DEFAULTS,
    ...given(config.pages),
    links: links && { root: true, ...(links !== true && links) },
  }
  return { ...SITE_DEFAULTS, ...given(config), pages }
}
