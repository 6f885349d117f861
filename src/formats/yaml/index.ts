import { andThen } from '../../util/eventually.js'
import type { FileError } from '../../store/types.js'
import { dataInput } from '../edit/input.js'
import { BUILT_IN_KEY, defineBuiltIn, type Plugin } from '../plugin.js'
import { parseYaml } from './parse.js'

/** YAML 1.2, with merge keys. */
export const yaml = (): Plugin =>
  defineBuiltIn({
    name: 'yaml',
    filetype: 'datafile',
    watchExtensions: ['.yml', '.yaml'],
    cacheKey: BUILT_IN_KEY,
    stringify: async (file, old) => (await import('./edit.js')).editYaml(dataInput(file, old)),
    parse(source) {
      const warnings: FileError[] = []
      return andThen(parseYaml(source.text(), source.limits, warnings), (data) =>
        warnings.length > 0 ? { data, warnings } : { data },
      )
    },
  })
