import type { Heading } from '../../store/types.js'

export interface PageOptions {
  /** Lets raw HTML and any link in Markdown through. Only for files whose authors you trust. */
  html?: boolean
  /** Gives each page a `toc`, and its rendered headings the anchors in it. */
  toc?: boolean
  /** Gives each page `slots`: further front matter blocks with a `slot:` name, and the text after them. */
  slots?: boolean
  /** Values for `{{ site.name }}` in data and content. */
  constants?: Record<string, unknown>
}

export type FlatHeading = Omit<Heading, 'children'>

export interface Rendered {
  html: string
  headings: FlatHeading[]
}
