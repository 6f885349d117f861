import type { FileError } from '../../store/types.js'
import { andThen } from '../../store/eventually.js'
import { BUILT_IN_KEY, definePlugin, type Plugin } from '../plugin.js'
import { parseYaml } from './parse.js'

/** YAML 1.2, with merge keys. */
export const yaml = (): Plugin =>
  definePlugin({
    name: 'yaml',
    filetype: 'datafile',
    watchExtensions: ['.yml', '.yaml'],
    cacheKey: BUILT_IN_KEY,
    stringify: async ({ data }, old) =>
      (await import('./edit.js')).editYaml(old.text, old.data, data, old.limits),
    parse(source) {
      const warnings: FileError[] = []
      return andThen(parseYaml(source.text(), source.limits, warnings), (data) =>
        warnings.length > 0 ? { data, warnings } : { data },
      )
    },
  })
