import { andThen } from '../eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'
import { parseYaml } from './parse.js'

/** YAML 1.2, with merge keys. */
export const yaml = (): Plugin =>
  definePlugin({
    name: 'yaml',
    filetype: 'datafile',
    watchExtensions: ['.yml', '.yaml'],
    cacheKey: BUILT_IN_KEY,
    parse: (source) => andThen(parseYaml(source.text(), source.limits), (data) => ({ data })),
  })
