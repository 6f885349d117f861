import { andThen, lazy } from '../eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'

const library = lazy(async () => {
  const [papa, { parseTable }] = await Promise.all([import('papaparse'), import('./table.js')])
  return (text: string, preferred: string) => parseTable(papa.default.parse, text, preferred)
})

/** Tables separated by commas, semicolons or tabs. */
export const csv = (): Plugin =>
  definePlugin({
    name: 'csv',
    filetype: 'datafile',
    watchExtensions: ['.csv', '.tsv'],
    cacheKey: BUILT_IN_KEY,
    parse: ({ text, path }) =>
      andThen(library(), (parse) => ({ data: parse(text(), /tsv$/i.test(path.ext) ? '\t' : ',') })),
  })
