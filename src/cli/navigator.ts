import fs from 'node:fs'
import type { RequestListener } from 'node:http'
import path from 'node:path'
import { fileURLToPath } from 'node:url'

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
}

/** A page's frame has a stricter policy, which allows `https:` images only when the reader asks for them. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: https:; object-src 'none'; frame-ancestors 'none'"

/** Serves the navigator that is built into the package, from a list of its files. `rights` tell it what to offer. */
export function navigatorHandler(rights: object): RequestListener {
  const folder = fileURLToPath(new URL('navigator', import.meta.url))
  const files = new Map(
    fs.readdirSync(folder).map((name) => [`/${name}`, fs.readFileSync(path.join(folder, name))]),
  )
  const page = files.get('/index.html')!.toString()
  const json = JSON.stringify(rights).replace(/[&<"]/g, (char) => `&#${char.charCodeAt(0)};`)
  files.set('/index.html', Buffer.from(page.replace('<html', () => `<html data-serve="${json}"`)))
  return (request, response) => {
    const name = request.url!.split('?')[0]!.replace(/^\/$/, '/index.html')
    const file = files.get(name)
    response.writeHead(file ? 200 : 404, {
      'content-type': (file && TYPES[path.extname(name)]) ?? 'text/plain',
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
      // The address may hold the secret.
      'referrer-policy': 'same-origin',
    })
    response.end(file ?? 'Not found.')
  }
}
