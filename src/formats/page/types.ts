import type { MarkdownIt } from 'markdown-it'
import type { FileError, Heading, PageLink } from '../../store/types.js'
import type { FilePath } from '../../util/paths.js'
import type { Pattern } from '../../util/pattern.js'

/** Options for Markdown, MDX and HTML pages. All are off by default, but `defineSite` turns some on. */
export interface PageOptions {
  /**
   * Raw HTML in Markdown. `'sanitize'` keeps what GitHub keeps. `true` keeps all of it, and any link: only for files
   * whose authors you trust.
   */
  html?: boolean | 'sanitize'
  /** Gives each page a `toc`, and its rendered headings the anchors in it. `levels` lists those to show, as in `[2, 3]`. */
  toc?: boolean | { levels?: readonly number[] }
  /** Gives each page `slots`: further front matter blocks with a `slot:` name, and the text after them. */
  slots?: boolean
  /** Values for `{{ site.name }}` in data and content. */
  constants?: Record<string, unknown>
  /**
   * Adds markdown-it plugins. Their output is not sanitised.
   * @example markdown: (md) => md.use(emoji)
   */
  markdown?: (md: MarkdownIt) => unknown
  /** Colours code with Shiki, in GitHub's themes or in the named ones. */
  highlight?: boolean | Themes
  /** Reads `:::tip` blocks and `> [!tip] Title` callouts, and gives them the markup of GitHub's alerts. */
  directives?: boolean
  /** Renders `$x$` and `$$x$$` with KaTeX. Install `katex`, and load its stylesheet. */
  math?: boolean
  /** Reads `[[Name]]` and `![[picture.png]]`. It turns `links` on. */
  wikilinks?: boolean
  /** Gives each page a `summary`: `{ excerpt, words, minutes }`. */
  summary?: boolean
  /** Gives each page its `links` and `anchors`, and warns of links that lead nowhere. */
  links?: boolean | LinkOptions
}

/** How a page's links are checked. */
export interface LinkOptions {
  /** Also follows and checks links that start with `/`. It is on with `route: true`. */
  root?: boolean
  /**
   * With `'url'`, a relative link is read from the page's URL first, as a browser reads it.
   * @default 'file'
   */
  relativeTo?: 'file' | 'url'
  /** URLs that are never warned of, such as `'/api/**'`. */
  ignore?: Pattern
}

/** The options, with what a site adds. */
export interface PageSettings extends PageOptions {
  /** Whether rendered headings have ids, which search hits lead to. By default they do with `toc` or `links`. */
  headingIds?: boolean
  /** With `wikilinks`, reads `%%…%%` as text, so that the links in it are found. */
  showsNotes?: boolean
  /** Reads MDX as its compiler does. It is handed in, so that only sites bundle it. */
  mdx?: {
    readonly extensions: readonly string[]
    /** Docusaurus allows them, though MDX does not. */
    readonly hasHtmlComments: boolean
    outline(part: Part, options: PageSettings): Promise<Outline>
  }
}

/** Shiki's themes for code. The page's `color-scheme` chooses between them. */
export interface Themes {
  /** The name of a Shiki theme. By default it is GitHub's light one. */
  light?: string
  /** The name of a Shiki theme. By default it is GitHub's dark one. */
  dark?: string
  /** Shiki's transformers, such as those of `@shikijs/transformers`. */
  transformers?: readonly object[]
}

export type FlatHeading = Omit<Heading, 'children'>

/** A page's content, or one of its slots. */
export interface Part {
  readonly path: FilePath
  readonly content: string
  readonly slot?: string | undefined
}

/** The result of parsing one part. Headings, anchors and links all come from the same parse, so they agree. */
export interface Outline {
  readonly headings: readonly FlatHeading[]
  html(): string
  /** With lines that count from the start of the part. */
  links(): Pick<PageLink, 'url' | 'line' | 'type'>[]
  readonly warnings?: readonly FileError[] | undefined
  /** The specifiers that an MDX page imports. */
  readonly imports?: readonly string[] | undefined
}
