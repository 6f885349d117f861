import { andThen } from '../../store/eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'
import { parseToml } from './parse.js'

/** TOML. */
export const toml = (): Plugin =>
  definePlugin({
    name: 'toml',
    filetype: 'datafile',
    watchExtensions: ['.toml'],
    cacheKey: BUILT_IN_KEY,
    stringify: async ({ data }, old) => (await import('./edit.js')).editToml(old.text, old.data, data),
    parse: (source) => andThen(parseToml(source.text(), source.limits), (data) => ({ data })),
  })
