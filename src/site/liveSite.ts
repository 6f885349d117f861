import fs from 'node:fs'
import type { Store } from '../api/store.js'
import type { LoadedConfig } from '../config/loadConfig.js'
import { pathIn, recordIn } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { fileResponse } from '../transport/server/fileResponse.js'
import { toResponse, type Endpoint, type Router } from '../transport/server/http.js'
import { createRoutes } from '../transport/server/routes.js'
import { literal } from '../typegen/inferType.js'
import { mediaTypeOf } from '../util/mediaTypes.js'
import { describePath, isAboveRoot, toFull } from '../util/paths.js'
import { valueAt } from '../util/values.js'
import { imageRoute } from './images/imageRoute.js'
import { liveResized } from './images/plan.js'
import { Site } from './site.js'

const TYPES: Record<string, string> = {
  '.pdf': 'application/pdf',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
  '.mp3': 'audio/mpeg',
  '.ogg': 'audio/ogg',
  '.wav': 'audio/wav',
  '.vtt': 'text/vtt',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.ico': 'image/x-icon',
  '.zip': 'application/zip',
}

/** What to tell a developer who asks for the URL of a file that exists, and that a build would not publish. */
export function unpublishedWarning(site: Site, relative: string): string | undefined {
  const state = site.state()
  const type = recordIn(state, relative)?.type
  const exists = type
    ? type !== 'page' && type !== 'directory'
    : !isAboveRoot(relative) && fs.existsSync(toFull(state.shape.root, relative))
  if (!exists || site.published().has(relative)) return undefined
  return `contexter-store: urlOf(${literal(relative)}) is undefined in a build, as no page refers to that file. To publish it, add a pattern to the option "assets": assets: ${literal(relative.slice(1))}`
}

/** A site in development, and its routes, which are served under `base`. `more` gives a host's own. */
export function liveSite(
  store: Store,
  config: LoadedConfig,
  base: string,
  urlOfFile: (relative: string, record: FileRecord | undefined) => string,
  warn: (message: string) => void,
  more: (site: Site) => Record<string, Endpoint>,
): { site: Site; routes: Router } {
  const site = new Site(store, config, {
    file: (relative) => urlOfFile(relative, recordIn(store.getState(), relative)),
    image: (relative) => liveResized(base, recordIn(store.getState(), relative), config.site.resize),
  })
  const routes = createRoutes(
    site.publicView,
    { writable: config.site.writable, diffs: valueAt(config.site.writable, ['git']) === true },
    {
      ...more(site),
      '@image': imageRoute(site, warn),
      '@unpublished': {
        methods: ['GET'],
        takesPath: true,
        async respond(_request, relative) {
          const message = unpublishedWarning(site, relative)
          if (message) warn(message)
          return toResponse(200, message ?? '')
        },
      },
      // As a static host would send it, where `files` sends most as plain text. The path may start with a version.
      '@assets': {
        methods: ['GET', 'HEAD'],
        takesPath: true,
        async respond(request, versioned) {
          const relative = pathIn(site.state(), versioned.replace(/^\/@[\d.-]+\//, '/'))
          const { ext } = describePath('', relative)
          const file = site.published().has(relative) && (await site.publicView.findFile(relative))
          if (!file) return undefined
          const sent = fileResponse(request, file, TYPES[ext.toLowerCase()] ?? mediaTypeOf(ext))
          // A browser shows no PDF in a sandbox.
          return /pdf/i.test(ext)
            ? { ...sent, headers: { ...sent.headers, 'content-security-policy': '' } }
            : sent
        },
      },
    },
  )
  return { site, routes }
}

/** The URLs of the published files that are no images, which a page's store cannot tell by itself. */
export const otherUrls = (site: Site): Record<string, string> =>
  Object.fromEntries(
    [...site.published()]
      .filter((path) => recordIn(site.publicView.state(), path)?.type !== 'image')
      .map((path) => [path, site.addresses.file(path)!]),
  )
