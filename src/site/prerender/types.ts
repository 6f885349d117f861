import type { State } from '../../store/state.js'

/** The long form of the option `prerender`. */
export interface PrerenderOptions {
  /** The module that exports `render(url)`, and maybe `urls(state)`, from Vite's root. */
  entry: string
  /** Such as `https://example.com`. With it, or with a `base` that is a URL, the build has a `sitemap.xml`. */
  origin?: string
}

/** A page's HTML or React element, with what is to stand in the head in place of the page's own. */
export interface Rendered {
  readonly body: unknown
  readonly title?: string | undefined
  readonly description?: string | undefined
}

/** The user's module. No URL here has the base. */
export interface ServerEntry {
  render(url: string): unknown
  urls?(state: State): Iterable<string> | Promise<Iterable<string>>
}
