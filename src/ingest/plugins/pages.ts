import { aBoolean, anObject, checkOptions } from '../../store/checkOptions.js'
import { andThen, lazy } from '../eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'
import { splitFrontMatter } from '../text/frontMatter.js'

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

const features = lazy(() => import('../page/features.js'))

/** Markdown, MDX and HTML with front matter. It is built in; list it in `plugins` to give it options. */
export function pages(options: PageOptions = {}): Plugin {
  checkOptions(options, { html: aBoolean, toc: aBoolean, slots: aBoolean, constants: anObject }, 'pages')
  const hasFeatures = options.toc || options.slots || options.constants
  return definePlugin({
    name: 'pages',
    filetype: 'page',
    watchExtensions: ['.md', '.markdown', '.mdown', '.mdx', '.html', '.htm'],
    // Constants may hold values that no key could describe.
    cacheKey: options.constants ? undefined : BUILT_IN_KEY + JSON.stringify(options),
    parse: (source) =>
      hasFeatures
        ? andThen(features(), ({ parseWithFeatures }) => parseWithFeatures(source, options))
        : splitFrontMatter(source.text(), source.limits),
    async render({ path, content = '' }) {
      const { renderPage } = await features()
      return (await renderPage(path, content, options)).html
    },
  })
}
