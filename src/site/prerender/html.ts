import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { Untyped } from '../../util/untyped.js'

/** The element that gets the page. Text in it is a placeholder. */
export const ROOT = /(<\w+\s[^>]*?\bid=["']?(?:root|app)\b["']?)([^>]*>)(?:[^<]|<!--[^]*?-->)*(?=<\/)/
const DESCRIPTION = /\s*<meta\s[^>]*\bname=["']?description\b[^>]*>/i
/** What React leaves in place of a part that has thrown or suspended. */
const UNFINISHED = '<!--$!-->'

export const escapeHtml = (plain: string): string =>
  plain.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`)

/** Only a stream waits for what has suspended, and tells why a component threw. */
function streamToHtml(element: unknown, server: Untyped): Promise<string> {
  return new Promise((resolve, reject) => {
    const through = new PassThrough()
    const stream = server.renderToPipeableStream(element, {
      // React would otherwise move a large part with a script.
      progressiveChunkSize: Infinity,
      onAllReady: () => resolve(text(stream.pipe(through))),
      onError: reject,
    })
  })
}

/** `loadServer` gives the app's own `react-dom/server`. */
export async function toHtml(body: unknown, loadServer: () => Promise<Untyped>): Promise<string> {
  if (body === undefined) throw new Error('render() gave nothing. Return a React element, or HTML.')
  if (typeof body !== 'string') {
    const server = await loadServer()
    const html: string = server.renderToString(body)
    return html.includes(UNFINISHED) ? streamToHtml(body, server) : html
  }
  if (!body.includes(UNFINISHED)) return body
  throw new Error(
    'A component has thrown inside <Suspense>. To see why, return the element from render(), and not its HTML.',
  )
}

/** The template with a page in it. `data-url` lets the script check that it hydrates the page that it was given. */
export function fill(
  template: string,
  url: string,
  body: string,
  title?: string,
  description?: string,
): string {
  let [html, head] = [template, '']
  if (title)
    [html, head] = [html.replace(/\s*<title>[^]*?<\/title>/i, ''), `<title>${escapeHtml(title)}</title>`]
  if (description) {
    html = html.replace(DESCRIPTION, '')
    head += `<meta name="description" content="${escapeHtml(description)}">`
  }
  const [before, opening, rest, after] = splitAtRoot(html)
  const withHead = before.replace(/<\/head>|<body|$/i, (end) => head + end)
  return `${withHead}${opening} data-url="${escapeHtml(url)}"${rest}${body}${after}`
}

function splitAtRoot(html: string): [before: string, opening: string, rest: string, after: string] {
  const { 0: all, 1: opening, 2: rest, index } = ROOT.exec(html)!
  return [html.slice(0, index), opening!, rest!, html.slice(index + all.length)]
}

export const toSitemap = (addresses: readonly string[]): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
    ...addresses.map((address) => `<url><loc>${escapeHtml(address)}</loc></url>`),
    '</urlset>\n',
  ].join('\n')
