import { aBoolean, anObject, checkOptions } from '../../store/checkOptions.js'
import { andThen, lazy } from '../eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'
import { splitFrontMatter } from './frontMatter.js'
import type { PageOptions } from './types.js'

const features = lazy(() => import('./features.js'))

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
