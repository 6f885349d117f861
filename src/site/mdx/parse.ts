import remarkGfm from 'remark-gfm'
import type { SiteOptions } from '../../config/defineConfig.js'
import { importPeer } from '../../formats/optionalPeer.js'
import { withoutHtmlComments, withoutNotes } from '../../formats/page/syntax.js'
import type { PageOptions, PageSettings } from '../../formats/page/types.js'
import { nextTurn } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { checkFormulas, toMdxFault } from './faults.js'
import { normalize } from './normalize.js'
import { docsSyntax } from './syntax.js'
import { nodesOf, type MdxNode } from './tree.js'

export type MdxOptions = NonNullable<SiteOptions['mdx']>

export interface Plugins {
  readonly rehype?: unknown
  readonly recma?: unknown
}

/** Ours run after the user's, except the one that adds syntax. */
export async function processorFor(
  mdx: MdxOptions,
  options: PageOptions,
  own: Plugins = {},
  more: object = {},
): Promise<Untyped> {
  const {
    remarkPlugins = [],
    rehypePlugins = [],
    recmaPlugins = [],
    ...given
  } = typeof mdx === 'object' ? mdx : {}
  const { createProcessor } = await importPeer('@mdx-js/mdx')
  return createProcessor({
    ...given,
    ...more,
    remarkPlugins: [[remarkGfm, { singleTilde: false }], [docsSyntax, options], ...remarkPlugins],
    rehypePlugins: [...rehypePlugins, () => own.rehype],
    recmaPlugins: [...recmaPlugins, () => own.recma],
  })
}

export type ParsedMdx = { readonly tree: MdxNode } & ReturnType<typeof normalize>

/** A tree takes about 30 times the memory of its text, so only the newest are kept until their pages are compiled. */
const MAX_KEPT_CHARS = 4e6

/** Parses the pages of one site. Reading a page and compiling it share one tree. */
class Parser {
  #kept = new Map<string, ParsedMdx>()
  #chars = 0
  #processor: Promise<Untyped>
  #turn: Promise<void> | undefined

  constructor(
    mdx: MdxOptions,
    private options: PageSettings,
  ) {
    this.#processor = processorFor(mdx, options)
  }

  /** Compiling mutates the tree, so it is removed from the cache when it is taken. */
  async take(content: string): Promise<ParsedMdx> {
    const processor = await this.#processor
    const kept = this.#kept.get(content)
    if (kept) return (this.#forget(content), kept)
    // One page for each turn of the event loop: a site's pages together would block it for seconds.
    await (this.#turn = Promise.resolve(this.#turn).then(nextTurn))
    let tree: MdxNode
    try {
      const text = this.options.mdx?.hasHtmlComments ? withoutHtmlComments(content) : content
      tree = processor.parse(this.options.wikilinks ? withoutNotes(text) : text)
    } catch (thrown) {
      throw toMdxFault(thrown, content)
    }
    if (content.includes('$')) checkFormulas(nodesOf(tree), content)
    return { tree, ...normalize(tree, this.options) }
  }

  keep(content: string, parsed: ParsedMdx): void {
    this.#forget(content)
    this.#kept.set(content, parsed)
    this.#chars += content.length
    for (const oldest of this.#kept.keys()) {
      if (this.#chars <= MAX_KEPT_CHARS) break
      this.#forget(oldest)
    }
  }

  #forget(content: string): void {
    if (this.#kept.delete(content)) this.#chars -= content.length
  }
}

const parsers = new WeakMap<PageOptions, Parser>()

export const parserFor = (mdx: MdxOptions, options: PageOptions): Parser =>
  parsers.get(options) ?? parsers.set(options, new Parser(mdx, options)).get(options)!
