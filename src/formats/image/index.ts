import { andThen, lazy } from '../../store/eventually.js'
import { definePlugin, type Plugin } from '../plugin.js'

const library = lazy(() => import('./measure.js'))

/** Images, with their size as displayed in `data.dimensions`. */
export const images = (): Plugin =>
  definePlugin({
    name: 'images',
    filetype: 'image',
    watchExtensions: ['.png', '.jpg', '.jpeg', '.gif', '.webp', '.avif', '.svg'],
    parse: (source) =>
      andThen(library(), ({ measure }) => {
        const dimensions = measure(source)
        return dimensions && { data: { dimensions } }
      }),
  })
