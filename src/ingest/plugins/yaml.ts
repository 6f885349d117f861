import { andThen } from '../eventually.js'
import { definePlugin, type Plugin } from '../plugin.js'
import { parseYaml } from '../text/yaml.js'

/** YAML 1.2, with merge keys. */
export const yaml = (): Plugin =>
  definePlugin({
    name: 'yaml',
    filetype: 'datafile',
    watchExtensions: ['.yml', '.yaml'],
    cacheKey: 'yaml',
    parse: (source) => andThen(parseYaml(source.text(), source.limits), (data) => ({ data })),
  })
