// Finds the paths in code and in templates, which a move cannot rewrite with certainty, but must not pass over.

import { placeOf } from '../../formats/fault.js'
import { applySplices } from '../../formats/splice.js'
import type { Move } from './move.js'

export type Warn = (link: string, cause: string, line?: number) => void

export const NOT_A_LINK = 'it may be a path, but is not written as a link. Change it by hand if it is one'

/** The files that may name others, though they are neither pages nor data. */
export const isCode = (path: string): boolean =>
  /\.(?:[cm]?[jt]sx?|vue|svelte|astro|css|s[ac]ss|less|styl|njk|liquid|hbs|mustache|ejs|pug|svg)$/i.test(path)

/** Code that a page only shows. A fence's opening line is left out, as it may name a file to include. */
const SHOWN_CODE = /^[ \t>]*(`{3,}|~{3,}).*\n([^]*?)^[ \t>]*\1|(`+)([^`\n]+)\3/dgm
const CODE_IN_PAGE = new RegExp(
  [
    /<script\b[^]*?(?:<\/script>|$(?![^]))|<style\b[^]*?(?:<\/style>|$(?![^]))|\burl\([^()\n]+\)/,
    /\{%[^{}]{1,1000}%\}|\{\{[^{}]{1,1000}\}\}|\b(?:import|require)\([^()\n]+\)/,
    // The ways to include a file in VitePress, MkDocs and remark.
    /^[ \t]*(?:<<<|--8<--|`{3,}|~{3,}).*|<!--\s*@include:[^>]*/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
)
const WORD = /["']([^"'\n]{1,500})["']|[^\s"'`()<>{}|,;=]+/g

/** Warns of each path in a stretch of code that the move breaks. The stretch starts at `offset` in the file's `text`. */
export function warnOfPaths(
  code: string,
  { file, text, offset }: { file: string; text: string; offset: number },
  move: Move,
  warn: Warn,
): void {
  for (const { 0: word, 1: quoted, index } of code.matchAll(WORD)) {
    const written = quoted ?? word.replace(/--$/, '')
    if (move.breaks(written.replace(/^@\//, '/'), file))
      warn(written, NOT_A_LINK, placeOf(text, offset + index).line)
  }
}

/** The stretches of a page that are scripts, styles, template tags or includes. */
export function codeIn(body: string): { code: string; offset: number }[] {
  const shown = Array.from(body.matchAll(SHOWN_CODE), ({ indices }) => (indices![2] ?? indices![4])!)
  const visible = applySplices(
    body,
    shown.map(([start, end]) => [start, end, body.slice(start, end).replace(/./g, ' ')]),
  )
  return Array.from(visible.matchAll(CODE_IN_PAGE), ({ 0: code, index }) => ({ code, offset: index }))
}
