import fs from 'node:fs'
import path from 'node:path'
import { PROJECT } from './processes.js'

/** A page's fenced blocks. A `title` with an extension marks a file, and `run` a program, whose output is the next block. */
export function blocksOf(page) {
  const text = fs.readFileSync(path.join(PROJECT, page), 'utf8')
  const blocks = Array.from(
    text.matchAll(/^(```+)(\w+)(.*)\n([^]*?)^\1$/gm),
    ([, , language, mark, source]) => ({
      language,
      file: /title="(.+\.\w+)"/.exec(mark)?.[1],
      runs: mark === ' run',
      source,
    }),
  )
  return {
    files: Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, source }) => [file, source])),
    programs: blocks.flatMap(({ runs, source, language }, i) =>
      runs ? [{ source, language, output: blocks[i + 1].source }] : [],
    ),
  }
}
