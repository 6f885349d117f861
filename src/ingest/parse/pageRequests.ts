import { Fault } from '../../formats/fault.js'
import { parseJson } from '../../formats/json/parse.js'
import { charsetOf, decode, tidy } from '../../formats/text/decode.js'
import { publicPart, type Fetcher } from '../../sources/remote/fetcher.js'
import { morePages } from '../../sources/remote/response.js'
import type { Untyped } from '../../util/untyped.js'
import { isPlain, valueAt, type Plain } from '../../util/values.js'
import { loadGuesser } from '../disk/source.js'
import type { FollowRequest } from './pipeline.js'

function withValueAt(data: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value
  return { ...(isPlain(data) && data), [key]: withValueAt(valueAt(data, [key]), rest, value) }
}

/** Returns a function that follows a page's own `request` field, to one of these origins only. */
export function requestFollower(origins: readonly string[], fetcher: Fetcher): FollowRequest {
  const allowed = new Set(origins.map((origin) => new URL(origin).origin))
  return async (parsed, plugin, source) => {
    const { request, ...data } = parsed.data as Plain
    const {
      url: written,
      out,
      method,
      headers,
      body,
    } = (isPlain(request) ? request : { url: request }) as Untyped
    if (typeof written !== 'string' || !URL.canParse(written))
      throw new Fault('REMOTE', 'The field "request" needs a URL, or { url, out: { key } }.')
    const url = new URL(written)
    const response = await fetcher.get(source.path.relative, { url, method, headers, body }, (origin) =>
      allowed.has(origin),
    )
    const guess = await loadGuesser()
    const text = tidy(decode(response.bytes, charsetOf(response), guess).text)

    const shown = {
      ...data,
      request: isPlain(request) ? { url: publicPart(url), ...(out && { out }) } : publicPart(url),
    }
    const warnings = [...(parsed.warnings ?? []), ...(response.warning ? [response.warning] : [])]
    if (response.next) warnings.push(morePages('The option "remote" can join them.'))
    if (out?.key !== undefined) {
      const isJson = /json/i.test(response.type) || /\.json$/i.test(url.pathname)
      return {
        ...parsed,
        warnings,
        data: withValueAt(
          shown,
          String(out.key).split('.'),
          isJson ? await parseJson(text, source.limits) : text,
        ),
      }
    }
    // Parsed as a page without fields, so that it gets its own `toc` and the like.
    const fetched = await plugin.parse!({ ...source, text: () => `---\n---\n${text}` })
    return { ...fetched, warnings, data: shown }
  }
}
