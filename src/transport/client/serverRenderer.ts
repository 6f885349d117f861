import type { Renderer } from '../../api/feed.js'
import type { Sink } from '../../store/sink.js'
import { encodePath } from '../../util/paths.js'
import { cannotLoad } from '../../util/values.js'
import type { BatchItem, Rendered, Snapshot } from '../wire.js'
import { batched } from './batched.js'
import type { Link } from './link.js'
import { outputOf } from './renders.js'

/** Servers and proxies refuse much longer URLs. */
const LONGEST_URL_QUERY = 1500

export async function fetchOk(
  link: Pick<Link, 'fetch'>,
  route: string,
  init: RequestInit = {},
): Promise<Response> {
  const response = await link.fetch(route, init)
  if (!response.ok) throw new Error(await response.text(), { cause: response })
  return response
}

export async function fetchBatch<T>(link: Link, items: BatchItem[]): Promise<T[]> {
  const body = JSON.stringify(items)
  const query = encodeURIComponent(body)
  const response =
    query.length < LONGEST_URL_QUERY
      ? fetchOk(link, `@batch?wants=${query}`)
      : fetchOk(link, '@batch', { method: 'POST', headers: { 'content-type': 'text/plain' }, body })
  return (await response).json()
}

/** Has the server render. A snapshot's own renderings serve for the first paint. */
export function serverRenderer(sink: Sink, link: Link, snapshot: Snapshot | undefined): Renderer {
  const first = new Map(snapshot?.records.map(({ path, rendered }) => [path, rendered]))
  const render = batched<BatchItem, Rendered>((items) => fetchBatch(link, items))
  return {
    canRender: (file) => file.type === 'page',
    cached: (relative, slot) => outputOf(first.get(relative), slot),
    urlOf: (relative) =>
      sink.recordAt(relative)?.kind === 'file' ? link.urlOf(`files${encodePath(relative)}`) : undefined,
    async render(relative, slot) {
      const rendered = await render(
        slot === undefined ? ['render', relative] : ['render', relative, slot],
      ).catch((cause: unknown) => Promise.reject(cannotLoad(relative, cause)))
      if ('error' in rendered) throw new Error(rendered.error)
      return rendered.output
    },
  }
}
