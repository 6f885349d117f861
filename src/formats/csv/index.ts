import { aBoolean, checkOptions, type Rule } from '../../util/checkOptions.js'
import { andThen, lazy } from '../../util/eventually.js'
import type { FilePath } from '../../util/paths.js'
import { dataInput } from '../edit/input.js'
import { BUILT_IN_KEY, defineBuiltIn, type Plugin } from '../plugin.js'
import type { CsvOptions } from './table.js'

const library = lazy(() => import('./table.js'))

const rules = {
  formulas: aBoolean,
  trim: aBoolean,
  delimiter: ['one character, such as ";"', (value) => typeof value === 'string' && /^[^"\r\n]$/.test(value)],
  headerRow: [
    'a row number from 1, or false',
    (value) => value === false || (Number.isInteger(value) && (value as number) > 0),
  ],
} satisfies Record<string, Rule>

const delimiterFor = ({ ext }: FilePath): string => (/tsv$/i.test(ext) ? '\t' : ',')

/** Tables separated by commas, semicolons, tabs or bars. It is built in; list it in `plugins` to give it options. */
export function csv(options: CsvOptions = {}): Plugin {
  checkOptions(options, rules, 'csv')
  return defineBuiltIn({
    name: 'csv',
    filetype: 'datafile',
    watchExtensions: ['.csv', '.tsv'],
    cacheKey: BUILT_IN_KEY + JSON.stringify(options),
    stringify: async (file, old) =>
      (await import('./edit.js')).editTable(dataInput(file, old), delimiterFor(old.path), options),
    parse: ({ text, path }) =>
      andThen(library(), ({ parseTable }) => {
        const { data, warnings } = parseTable(text(), delimiterFor(path), options)
        return warnings.length > 0 ? { data, warnings } : { data }
      }),
  })
}
