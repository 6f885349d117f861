import { andThen } from '../../util/eventually.js'
import { dataInput } from '../edit/input.js'
import { BUILT_IN_KEY, defineBuiltIn, type Plugin } from '../plugin.js'
import { parseToml } from './parse.js'

/** TOML. */
export const toml = (): Plugin =>
  defineBuiltIn({
    name: 'toml',
    filetype: 'datafile',
    watchExtensions: ['.toml'],
    cacheKey: BUILT_IN_KEY,
    stringify: async (file, old) => (await import('./edit.js')).editToml(dataInput(file, old)),
    parse: (source) => andThen(parseToml(source.text(), source.limits), (data) => ({ data })),
  })
