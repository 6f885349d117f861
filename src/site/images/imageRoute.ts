import fs from 'node:fs'
import { cacheFolderOf } from '../../ingest/node/host.js'
import { pathIn, recordIn } from '../../store/state.js'
import { toResponse, type Endpoint } from '../../transport/server/http.js'
import { mediaTypeOf } from '../../util/mediaTypes.js'
import type { Site } from '../site.js'
import { Encoder } from './encoder.js'
import { variantsOf } from './plan.js'

/** Serves the URLs that `liveResized` makes. */
export function imageRoute(site: Site, warn: (message: string) => void): Endpoint {
  const encoder = new Encoder(cacheFolderOf(site.config.options.cache), warn)
  return {
    methods: ['GET'],
    takesPath: true,
    async respond(_request, requested) {
      const [, width, format, path = '/'] = /^\/(\d+)\.(\w+)@[^/]*(\/.*)/s.exec(requested) ?? []
      const record = recordIn(site.state(), pathIn(site.state(), path))
      const variant = variantsOf(record, site.config.site.resize).find(
        (one) => one.width === Number(width) && one.format === format,
      )
      if (!record || !variant) return undefined
      const bytes = await site.bytesOf(record.path.relative)
      const files = await encoder.filesOf(record.path.relative, bytes, [variant])
      const type = files ? `image/${format}` : mediaTypeOf(record.path.ext)
      return toResponse(200, [files ? fs.readFileSync(files[0]!) : bytes], { 'content-type': type })
    },
  }
}
