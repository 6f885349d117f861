import { existsSync, realpathSync } from 'node:fs'
import { relative } from 'node:path'
import type { Sink } from '../../store/sink.js'

const ABSOLUTE = /(?<![\w./:\0-])(?:file:\/\/)?(\/[^\s/'"`:]+|[A-Za-z]:(?=[\\/]))(?:[\\/][^\s\\/'"`:]+)+/g

/** A message that may go to a browser: paths in the root become relative, and others lose their folders. */
export function withoutServerPaths(sink: Pick<Sink, 'state' | 'recordAt'>, message: string): string {
  const { root } = sink.state.shape
  if (root === '') return message
  const roots = [root, existsSync(root) ? realpathSync(root) : root]
  // Compilers name files by URL, and from the working directory.
  const upwards = roots
    .map((path) => relative('', path))
    .filter((path) => path.startsWith('..') && /\w/.test(path))
  const spellings = [...roots, ...upwards].flatMap((path) => [
    path,
    encodeURI(path),
    path.replaceAll('/', '\\'),
  ])
  let text = message
  for (const spelling of new Set(spellings.sort((a, b) => b.length - a.length))) {
    // Only as a whole name: the root `/data` is not the start of `/database.yml`.
    const escaped = spelling.replace(/[^\w/]/g, '\\$&')
    text = text.replace(new RegExp(`(?:file://)?${escaped}(?![\\w-]|\\.\\w)`, 'g'), '\0')
  }
  return text
    .replace(ABSOLUTE, (path, top: string) =>
      sink.recordAt(top) || !existsSync(top) ? path : `…/${path.split(/[\\/]/).at(-1)}`,
    )
    .replace(/\0[\\/]?/g, '/')
}
