import { aBoolean, aFunction, anObject, aString, checkOptions, type Rule } from '../../store/checkOptions.js'
import { andThen, lazy, type Eventually } from '../../store/eventually.js'
import { BUILT_IN_KEY, definePlugin, type Parsed, type Plugin, type Source } from '../plugin.js'
import { splitFrontMatter } from './frontMatter.js'
import type { PageOptions } from './types.js'

const features = lazy(() => import('./features.js'))

const aBooleanOrObject: Rule = [
  'true, false or an object',
  (value) => aBoolean[1](value) || anObject[1](value),
]
const rules = {
  html: ['true, false or "sanitize"', (value) => aBoolean[1](value) || value === 'sanitize'],
  toc: aBooleanOrObject,
  slots: aBoolean,
  constants: anObject,
  markdown: aFunction,
  highlight: aBooleanOrObject,
  summary: aBoolean,
  links: aBoolean,
} satisfies Record<keyof PageOptions, Rule>
const someLevels: Rule = [
  'a list of levels from 1 to 6',
  (value) => Array.isArray(value) && value.every((level) => [1, 2, 3, 4, 5, 6].includes(level)),
]

// On `parse`, so that it is still there when the plugin is spread. Registered, as a config may load its own copy of us.
const OPTIONS = Symbol.for('contexter-store.pageOptions')

/** The options that a plugin was made with, if `pages` made it. */
export const pageOptionsOf = (plugin: Plugin | null | undefined): PageOptions | undefined =>
  (plugin?.parse as { [OPTIONS]?: PageOptions } | undefined)?.[OPTIONS]

/** Markdown, MDX and HTML with front matter. It is built in; list it in `plugins` to give it options. */
export function pages(options: PageOptions = {}): Plugin {
  checkOptions(options, rules, 'pages')
  const { toc, slots, constants, markdown, highlight, summary, links } = options
  if (typeof toc === 'object') checkOptions(toc, { levels: someLevels }, 'pages.toc')
  if (typeof highlight === 'object')
    checkOptions(highlight, { light: aString, dark: aString }, 'pages.highlight')
  const parse = (source: Source): Eventually<Parsed> =>
    toc || slots || constants || summary || links
      ? andThen(features(), ({ parseWithFeatures }) => parseWithFeatures(source, options))
      : splitFrontMatter(source.text(), source.limits)
  return definePlugin({
    name: 'pages',
    filetype: 'page',
    watchExtensions: ['.md', '.markdown', '.mdown', '.mdx', '.html', '.htm'],
    // Constants and functions may hold what no key could describe.
    cacheKey: constants || markdown ? undefined : BUILT_IN_KEY + JSON.stringify(options),
    parse: Object.assign(parse, { [OPTIONS]: options }),
    stringify: async (file, previous) => (await import('./edit.js')).editPage(file, previous, options),
    render: ({ path, content = '' }, _context, slot) =>
      andThen(features(), ({ renderPage }) => renderPage({ path, content, slot }, options)),
  })
}

/** The plugins, with these options for pages wherever the user has not chosen otherwise. */
export function withPageOptions(plugins: readonly Plugin[] = [], more: PageOptions): Plugin[] {
  return [
    ...plugins.map((plugin) => {
      const options = pageOptionsOf(plugin)
      if (!options) return plugin
      const { cacheKey, parse, render } = pages({ ...more, ...options, links: more.links || options.links })
      return {
        ...plugin,
        cacheKey: plugin.cacheKey && cacheKey,
        parse,
        render: String(plugin.render) === String(render) ? render : plugin.render,
      }
    }),
    pages(more),
  ]
}
