import { isPending } from './eventually.js'
import { below, type Fault } from './fault.js'
import { parseJson } from './json/parse.js'
import { definePlugin, type Plugin } from './plugin.js'

/** JSON Lines: an array of the lines' values. */
export const jsonLines = (): Plugin =>
  definePlugin({
    name: 'jsonLines',
    filetype: 'datafile',
    watchExtensions: ['.jsonl', '.ndjson'],
    async parse(source) {
      const data: unknown[] = []
      for (const [index, line] of source.text().split('\n').entries()) {
        if (line.trim() === '') continue
        try {
          const value = parseJson(line, source.limits)
          data.push(isPending(value) ? await value : value)
        } catch (thrown) {
          // A line that is only a comment is as good as a blank one.
          if ((thrown as Fault).code !== 'EMPTY') throw below(index, thrown)
        }
      }
      return { data }
    },
  })
