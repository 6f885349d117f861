import { andThen } from '../../util/eventually.js'
import { dataInput } from '../edit/input.js'
import { defineBuiltIn, type Plugin } from '../plugin.js'
import { parseJson } from './parse.js'

/** JSON, with or without comments and trailing commas. It has no `cacheKey`: a cache would be JSON too. */
export const json = (): Plugin =>
  defineBuiltIn({
    name: 'json',
    filetype: 'datafile',
    watchExtensions: ['.json', '.jsonc'],
    stringify: async (file, old) => (await import('./edit.js')).editJson(dataInput(file, old)),
    parse: (source) => andThen(parseJson(source.text(), source.limits), (data) => ({ data })),
  })
