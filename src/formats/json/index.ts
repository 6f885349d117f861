import { andThen } from '../../store/eventually.js'
import { definePlugin, type Plugin } from '../plugin.js'
import { parseJson } from './parse.js'

/** JSON, with or without comments and trailing commas. It has no `cacheKey`: a cache would be JSON too. */
export const json = (): Plugin =>
  definePlugin({
    name: 'json',
    filetype: 'datafile',
    watchExtensions: ['.json', '.jsonc'],
    parse: (source) => andThen(parseJson(source.text(), source.limits), (data) => ({ data })),
  })
