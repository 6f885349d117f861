import fs from 'node:fs'
import path from 'node:path'
import { PROJECT } from './processes.js'

/** A page's fenced blocks. `file=…` marks a file, `run` a program, and `output` what the program before it prints. */
export function blocksOf(page) {
  const blocks = [
    ...fs.readFileSync(path.join(PROJECT, page), 'utf8').matchAll(/^(```+)\w+ (.+)\n([^]*?)^\1$/gm),
  ].map((match) => match.slice(1))
  return {
    files: Object.fromEntries(
      blocks.filter(([, mark]) => mark.startsWith('file=')).map(([, mark, text]) => [mark.slice(5), text]),
    ),
    programs: blocks.flatMap(([, mark, source], i) =>
      mark === 'run' ? [{ source, output: blocks[i + 1][2] }] : [],
    ),
  }
}
