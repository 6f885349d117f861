import { andThen, isPending, lazy, type Eventually } from '../../util/eventually.js'
import type { Untyped } from '../../util/untyped.js'
import { importPeer } from '../optionalPeer.js'
import type { Themes } from './types.js'

/** A block of code, and the text after its opening fence. */
export interface Fence {
  readonly code: string
  readonly info: string
}

/** Gives a block as HTML or as a syntax tree; undefined for plain code in a language that it does not know. */
export type Highlight = (fence: Fence, as?: 'codeToHast') => Untyped

const loadShiki = lazy(() => importPeer('shiki'))

/**
 * One for each set of themes and languages. A grammar colours differently once others are loaded beside it, so a shared
 * one would make a block depend on the pages that came before.
 */
const highlighters = new Map<string, () => Eventually<Untyped>>()

/** The first word after a fence: `js` of `js{1,3} title="a.js"`. */
const languageOf = (info: string): string =>
  /^[\w+#-]*(?![\w+#=-])/.exec(info.trim())?.[0].toLowerCase() ?? ''

const titleOf = (info: string): string | undefined =>
  /(?:^|\s)(?:title|filename)=(?:"([^"]*)"|'([^']*)'|(\S+))|\s\[([^\]]+)\]/.exec(info)?.slice(1).find(Boolean)

/** The ranges in `{1,3-4}`. One after an `=` belongs to another tool's option. */
const markedRanges = (info: string): number[][] =>
  /(?<!=)\{([\d\s,-]+)\}/
    .exec(info.replace(/"[^"]*"|'[^']*'/g, ''))?.[1]!
    .split(',')
    .map((range) => range.split('-').map(Number)) ?? []

/** A fence's language, and for one that can hold others, those that it names. */
function languagesIn(shiki: Untyped, { code, info }: Fence): string[] {
  const own = languageOf(info)
  const isKnown = (name: string): boolean => Object.hasOwn(shiki.bundledLanguages, name)
  if (!isKnown(own)) return []
  const holdsOthers = /^(?:md|markdown|mdx|mdc|vue|svelte|astro|adoc|asciidoc|wiki|wikitext|latex)$/.test(own)
  const named = holdsOthers
    ? Array.from(code.matchAll(/(?:```|~~~|\blang=["']|\[source, ?)([\w+#-]+)/g), ([, name]) =>
        name!.toLowerCase(),
      )
    : []
  return [
    own,
    ...new Set([...named.filter(isKnown), ...(holdsOthers && code.startsWith('---') ? ['yaml'] : [])].sort()),
  ]
}

function marksFor(info: string): object {
  const [language, title, ranges] = [languageOf(info), titleOf(info), markedRanges(info)]
  return {
    pre: (node: Untyped) => void (title && (node.properties['data-title'] = title)),
    code: (node: Untyped) => void (language && (node.properties.class = `language-${language}`)),
    line(this: Untyped, node: Untyped, line: number) {
      if (ranges.some(([from, to = from]) => line >= from! && line <= to!))
        this.addClassToHast(node, 'highlighted')
    },
  }
}

/** Loads what these fences need. The colours follow the page's `color-scheme`. */
export function loadHighlight(option: true | Themes, fences: readonly Fence[]): Eventually<Highlight> {
  const { light = 'github-light', dark = 'github-dark', transformers = [] } = option === true ? {} : option
  return andThen(loadShiki(), (shiki) => {
    function highlighterOf(fence: Fence): Eventually<Untyped> {
      const langs = languagesIn(shiki, fence)
      const key = [light, dark, ...langs].join(' ')
      if (!highlighters.has(key))
        highlighters.set(
          key,
          lazy(() => shiki.createHighlighter({ themes: [light, dark], langs, warnings: false })),
        )
      return highlighters.get(key)!()
    }
    const highlight: Highlight = (fence, as) => {
      const { code, info } = fence
      const [lang] = languagesIn(shiki, fence)
      if (!lang && !titleOf(info) && markedRanges(info).length === 0) return undefined
      return highlighterOf(fence)[as ?? 'codeToHtml'](code.replace(/\n$/, ''), {
        lang: lang ?? 'text',
        themes: { light, dark },
        defaultColor: 'light-dark()',
        meta: { __raw: info.trim().slice(languageOf(info).length).trim() },
        transformers: [marksFor(info), ...transformers],
        tokenizeMaxLineLength: 5000,
        tokenizeTimeLimit: 0,
      })
    }
    const loading = fences.map(highlighterOf).filter(isPending)
    return loading.length > 0 ? Promise.all(loading).then(() => highlight) : highlight
  })
}
