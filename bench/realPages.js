// Real documentation pages, from an archive or a folder, repeated where more are needed.
import fs from 'node:fs'
import path from 'node:path'
import { createProcessor } from '@mdx-js/mdx'
import { unpack } from './trees.js'

/** The page that is shown and edited. */
export const SHOWN = 'shown.mdx'

const importsIn = (node) => (node.type === 'mdxjsEsm' ? [node] : (node.children ?? []).flatMap(importsIn))

/** Without its imports, which name a theme's components. Undefined for a page that not every tool could read. */
function portable(name, text) {
  const [head] = /^---\n[^]*?\n---\n/.exec(text) ?? []
  if (!head || !/^title:/m.test(head)) return undefined
  let body = text.slice(head.length)
  try {
    const imports = name.endsWith('.mdx') ? importsIn(createProcessor().parse(body)) : []
    for (const { position } of imports.reverse())
      body = body.slice(0, position.start.offset) + body.slice(position.end.offset)
    return head + body
  } catch {
    return undefined
  }
}

/** Gives a function that makes a site of so many pages, by name. Up to `distinct`, none is repeated. Undefined where the source has few pages. */
export function realPages(source) {
  const root = unpack(source)
  const names = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => /\.mdx?$/.test(name))
    .sort()
  const pages = names
    .map((name) => [name, portable(name, fs.readFileSync(path.join(root, name), 'utf8'))])
    .filter(([, text]) => text)
  if (pages.length < 50) return undefined
  // The one of median size among those that need no component.
  const plain = pages.filter(
    ([name, text]) => name.endsWith('.mdx') && !/<[A-Z]|\{/.test(text.replace(/```[^]*?```|`.*?`/g, '')),
  )
  const [, shown] = plain.sort((a, b) => a[1].length - b[1].length)[plain.length >> 1]
  const site = (count) => {
    const step = Math.max(1, pages.length / count)
    const others = Array.from({ length: count - 1 }, (_, n) => {
      const [name, text] = pages[Math.floor(n * step) % pages.length]
      return [`${Math.floor((n * step) / pages.length)}/${name}`, text]
    })
    return { [SHOWN]: `${shown}\nedit 0.\n`, ...Object.fromEntries(others) }
  }
  return Object.assign(site, { distinct: pages.length })
}
