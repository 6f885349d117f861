import type { LoadedConfig } from '../config/loadConfig.js'
import { describe } from '../entries/describe.js'
import type { Options } from '../ingest/options.js'
import { describePath } from '../store/paths.js'
import { recordIn, type Store } from '../store/state.js'
import { fileAnswer } from '../transport/server/fileAnswer.js'
import type { Route, Routes } from '../transport/server/http.js'
import { mediaTypeOf } from '../transport/server/mediaTypes.js'
import { createRoutes } from '../transport/server/routes.js'
import { Site } from './site.js'
import { versionedUrl } from './versionedUrl.js'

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

/** A site in development, and its routes, which are mounted at `base`. */
export function liveSite(
  store: Store,
  config: LoadedConfig,
  plugins: Options['plugins'],
  base: string,
  more: (site: Site) => Record<string, Route> = () => ({}),
): { site: Site; routes: Routes } {
  const site = new Site(store, config, plugins, (relative) =>
    versionedUrl(base, relative, recordIn(store.getState(), relative)),
  )
  const routes = createRoutes(site.outgoing, { writable: config.site.writable }, describe, {
    ...more(site),
    // As a static host would send it, where `files` sends most as plain text.
    '@assets': {
      methods: ['GET', 'HEAD'],
      takesPath: true,
      async respond(ask, relative) {
        const { ext } = describePath('', relative)
        const file = site.published().has(relative) && (await site.outgoing.findFile(relative))
        if (!file) return undefined
        const sent = fileAnswer(ask, file, TYPES[ext.toLowerCase()] ?? mediaTypeOf(ext))
        // A browser shows no PDF in a sandbox.
        return /pdf/i.test(ext)
          ? { ...sent, headers: { ...sent.headers, 'content-security-policy': '' } }
          : sent
      },
    },
  })
  return { site, routes }
}

/** The URLs of the published files that are no images, which a page's store cannot tell by itself. */
export const otherUrls = (site: Site): Record<string, string> =>
  Object.fromEntries(
    [...site.published()]
      .filter((path) => recordIn(site.outgoing.state(), path)?.type !== 'image')
      .map((path) => [path, site.locate(path)!]),
  )
