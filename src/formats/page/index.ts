import { PAGE_EXTENSIONS } from '../../links/url.js'
import { aBoolean, aFunction, anObject, aString, checkOptions, type Rule } from '../../util/checkOptions.js'
import { andThen, lazy } from '../../util/eventually.js'
import { aPattern } from '../../util/pattern.js'
import { BUILT_IN_KEY, builtInOf, defineBuiltIn, type Plugin } from '../plugin.js'
import { splitFrontMatter } from './frontMatter.js'
import type { PageOptions, PageSettings } from './types.js'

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
  directives: aBoolean,
  math: aBoolean,
  wikilinks: aBoolean,
  summary: aBoolean,
  links: aBooleanOrObject,
} satisfies Record<keyof PageOptions, Rule>
const someLevels: Rule = [
  'a list of levels from 1 to 6',
  (value) => Array.isArray(value) && value.every((level) => [1, 2, 3, 4, 5, 6].includes(level)),
]

/** The settings that a plugin was made with, if `pages` made it and it still has that `parse`. */
export function pageOptionsOf(plugin: Plugin | null | undefined): PageSettings | undefined {
  const builtIn = builtInOf(plugin)
  return builtIn?.name === 'pages' ? builtIn.options : undefined
}

/** Whether a page's HTML depends on that page alone, and so can be kept. */
export const rendersAlone = (plugin: Plugin | undefined): boolean =>
  Boolean(pageOptionsOf(plugin)) && plugin!.render === plugin!.builtIn!.render

export function checkPageOptions(options: PageOptions): void {
  checkOptions(options, rules, 'pages')
  const { toc, highlight, links } = options
  if (typeof toc === 'object') checkOptions(toc, { levels: someLevels }, 'pages.toc')
  if (typeof highlight === 'object')
    checkOptions(
      highlight,
      { light: aString, dark: aString, transformers: ['an array', Array.isArray] },
      'pages.highlight',
    )
  if (typeof links === 'object')
    checkOptions(
      links,
      {
        root: aBoolean,
        relativeTo: ['"file" or "url"', (value) => value === 'file' || value === 'url'],
        ignore: aPattern,
      },
      'pages.links',
    )
}

/** Markdown, MDX and HTML with front matter. It is built in; list it in `plugins` to give it options. */
export function pages(options: PageOptions = {}): Plugin {
  checkPageOptions(options)
  return createPages(options)
}

function createPages(given: PageSettings): Plugin {
  const settings = given.wikilinks && !given.links ? { ...given, links: true } : given
  const { toc, slots, constants, markdown, summary, links, mdx } = settings
  const plugin: Plugin = {
    name: 'pages',
    filetype: 'page',
    watchExtensions: PAGE_EXTENSIONS,
    provides: ['summary', 'links', 'anchors', 'imports'],
    // Constants and functions cannot be described by a cache key.
    cacheKey: constants || markdown || mdx ? undefined : BUILT_IN_KEY + JSON.stringify(settings),
    parse: (source) =>
      toc || slots || constants || summary || links || mdx
        ? andThen(features(), ({ parseWithFeatures }) => parseWithFeatures(source, settings))
        : splitFrontMatter(source.text(), source.limits),
    stringify: async (file, previous) => (await import('./edit.js')).editPage(file, previous, settings),
    render: ({ path, content = '' }, _context, slot) =>
      andThen(features(), ({ renderPage }) => renderPage({ path, content, slot }, settings)),
  }
  return defineBuiltIn(plugin, settings)
}

/** The plugins, with these settings for pages wherever the user has not chosen otherwise. Links cannot be turned off. */
export function withPageOptions(plugins: readonly Plugin[] = [], more: PageSettings): Plugin[] {
  const fieldsOf = (links: PageOptions['links']): object => (typeof links === 'object' ? links : {})
  return [
    ...plugins.map((plugin) => {
      const own = pageOptionsOf(plugin)
      if (!own) return plugin
      const links = (more.links || own.links) && { ...fieldsOf(more.links), ...fieldsOf(own.links) }
      const { cacheKey, parse, render, builtIn } = createPages({ ...more, ...own, links })
      return {
        ...plugin,
        cacheKey: plugin.cacheKey && cacheKey,
        parse,
        builtIn,
        render: rendersAlone(plugin) ? render : plugin.render,
      }
    }),
    createPages(more),
  ]
}
