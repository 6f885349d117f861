import { andThen, lazy, type Eventually } from '../../store/eventually.js'
import type { Untyped } from '../../store/types.js'
import { importPeer } from '../optionalPeer.js'
import type { Themes } from './types.js'

/** Gives a block of code as HTML or as a syntax tree, or undefined for a language that it does not know. */
export type Highlight = (code: string, language: string, as?: 'codeToHast') => Untyped

const loadShiki = lazy(async () => {
  const { createHighlighter, bundledLanguages } = await importPeer('shiki')
  return {
    highlighter: await createHighlighter({ themes: [], langs: [] }),
    bundledLanguages,
    loaded: new Set<string>(),
  }
})

/** The first word after a fence: `js` of `js{1,3} title="a.js"`. */
export const languageOf = (info: string): string => /^[\w+#-]*/.exec(info.trim())![0].toLowerCase()

/** Loads those of the themes and languages that are new. The colours follow the page's `color-scheme`. */
export function loadHighlight(option: true | Themes, languages: readonly string[]): Eventually<Highlight> {
  const { light = 'github-light', dark = 'github-dark' } = option === true ? {} : option
  return andThen(loadShiki(), ({ highlighter, bundledLanguages, loaded }) => {
    const known = languages.filter((language) => Object.hasOwn(bundledLanguages, language))
    const highlight: Highlight = (code, lang, as) =>
      known.includes(lang)
        ? highlighter[as ?? 'codeToHtml'](code.replace(/\n$/, ''), {
            lang,
            themes: { light, dark },
            defaultColor: 'light-dark()',
            tokenizeMaxLineLength: 5000,
            tokenizeTimeLimit: 0,
          })
        : undefined
    const names = [light, dark, ...known]
    if (names.every((name) => loaded.has(name))) return highlight
    return Promise.all([highlighter.loadTheme(light, dark), highlighter.loadLanguage(...known)]).then(() => {
      for (const name of names) loaded.add(name)
      return highlight
    })
  })
}
