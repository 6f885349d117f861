import { aBoolean, checkOptions, type Rule } from '../../util/checkOptions.js'
import { andThen, lazy } from '../../util/eventually.js'
import type { FileError } from '../../store/types.js'
import { isPlain } from '../../util/values.js'
import { BUILT_IN_KEY, defineBuiltIn, type Plugin } from '../plugin.js'
import type { ImageOptions } from './details.js'

const library = lazy(() => import('./measure.js'))

const details = lazy(() => import('./details.js'))

const rules = {
  exif: [
    'true, false or { gps: true }',
    (value) => aBoolean[1](value) || (isPlain(value) && Object.keys(value).every((key) => key === 'gps')),
  ],
  colors: aBoolean,
  placeholder: aBoolean,
} satisfies Record<keyof ImageOptions, Rule>

/** Images, with their size as displayed in `data.dimensions`. It is built in; list it in `plugins` to give it options. */
export function images(options: ImageOptions = {}): Plugin {
  checkOptions(options, rules, 'images')
  const hasDetails = options.exif || options.colors || options.placeholder
  return defineBuiltIn({
    name: 'images',
    filetype: 'image',
    watchExtensions: ['.png', '.jpg', '.jpeg', '.gif', '.webp', '.avif', '.svg'],
    // Measuring alone is as quick as a cache.
    cacheKey: hasDetails ? BUILT_IN_KEY + JSON.stringify(options) : undefined,
    parse: (source) =>
      andThen(library(), ({ measure }) => {
        const dimensions = measure(source)
        if (!dimensions || !hasDetails) return dimensions && { data: { dimensions } }
        const warnings: FileError[] = []
        return andThen(details(), async ({ detailsOf }) => ({
          data: { dimensions, ...(await detailsOf(source.bytes(), options, warnings)) },
          warnings,
        }))
      }),
  })
}
