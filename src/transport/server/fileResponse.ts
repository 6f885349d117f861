import type { FileBytes } from '../../api/feed.js'
import { toResponse, type RouteResponse, type RouteRequest } from './http.js'

/** One range of bytes, from `start` up to `end`. Several, or a malformed one, get the whole file, as HTTP allows. */
function rangeOf(header: string | undefined, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? []
  if (!first) return last ? [Math.max(0, size - Number(last)), size] : undefined
  if (last && Number(last) < Number(first)) return undefined
  return [Number(first), last ? Math.min(size, Number(last) + 1) : size]
}

/** A file as a stream. The browser may keep it, and asks each time whether it still holds. */
export function fileResponse(
  request: RouteRequest,
  { size, tag, chunks }: FileBytes,
  type: string,
): RouteResponse {
  const etag = `"${tag}"`
  const headers = {
    'content-type': type,
    'cache-control': 'private, no-cache',
    'accept-ranges': 'bytes',
    etag,
  }
  const known = request.header('if-none-match')
  if (known === '*' || known?.includes(etag)) return toResponse(304, undefined, headers)

  const range =
    (request.header('if-range') ?? etag) === etag ? rangeOf(request.header('range'), size) : undefined
  const [start, end] = range ?? [0, size]
  if (range && start >= end)
    return toResponse(416, `The file has ${size} bytes.`, { 'content-range': `bytes */${size}` })
  return toResponse(range ? 206 : 200, chunks(start, end), {
    ...headers,
    'content-length': String(end - start),
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
  })
}
