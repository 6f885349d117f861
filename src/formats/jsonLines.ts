import { isPending } from '../util/eventually.js'
import { dataInput } from './edit/input.js'
import { shiftFault, Fault } from './fault.js'
import { ensureRoomFor } from './heap.js'
import { parseJson } from './json/parse.js'
import { weighJson } from './json/weigh.js'
import { explained } from './pasted.js'
import { defineBuiltIn, type Plugin } from './plugin.js'

const spreadFault = (): Fault =>
  new Fault(
    'PARSE',
    'This value is spread over several lines, as when pretty-printed. JSON Lines needs each on one line; or name the file .json.',
  )

/** JSON Lines: an array of the lines' values. */
export const jsonLines = (): Plugin =>
  defineBuiltIn({
    name: 'jsonLines',
    filetype: 'datafile',
    watchExtensions: ['.jsonl', '.ndjson'],
    stringify: async (file, old) => (await import('./json/edit.js')).editJsonLines(dataInput(file, old)),
    async parse(source) {
      const text = source.text()
      const { bytes } = weighJson(text)
      if (bytes > 0) ensureRoomFor(text, { '\n': 20, other: bytes / text.length })
      const data: unknown[] = []
      for (let index = 0, start = 0, end: number; start < text.length; index++, start = end + 1) {
        end = text.indexOf('\n', start)
        if (end < 0) end = text.length
        const line = text.slice(start, end)
        if (line.trim() === '') continue
        try {
          const value = parseJson(line, source.limits)
          data.push(isPending(value) ? await value : value)
        } catch (thrown) {
          // A line that has only a comment counts as blank.
          if ((thrown as Fault).code !== 'EMPTY')
            throw explained(
              shiftFault(index, /[[{,]\s*$/.test(line.slice(-80)) ? spreadFault() : thrown) as Fault,
              text,
            )
        }
      }
      return { data }
    },
  })
