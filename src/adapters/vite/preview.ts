import fs from 'node:fs'
import path from 'node:path'
import type { Connect, ResolvedConfig } from 'vite'
import { decodeUrl, splitUrl, withoutBase } from '../../links/url.js'

/** Lets `vite preview` find a pre-rendered page without its last slash, and the 404 page, as a static host does. */
export const asStaticHost =
  ({ root, base, build }: ResolvedConfig): Connect.NextHandleFunction =>
  (request, response, next) => {
    const { path: wanted, suffix } = splitUrl(request.url!)
    const outDir = path.resolve(root, build.outDir)
    if (!`${wanted}/`.startsWith(base)) return next()
    const file = path.join(outDir, path.posix.normalize(decodeUrl(withoutBase(wanted, base))))
    if (!wanted.endsWith('/') && fs.existsSync(path.join(file, 'index.html')))
      request.url = `${wanted}/${suffix}`
    if (fs.existsSync(file) || !fs.existsSync(path.join(outDir, '404.html'))) return next()
    response
      .writeHead(404, { 'content-type': 'text/html' })
      .end(fs.readFileSync(path.join(outDir, '404.html')))
  }
