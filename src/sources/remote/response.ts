import { Fault } from '../../formats/fault.js'
import type { Limits } from '../../formats/limits.js'
import type { FileError } from '../../store/types.js'
import type { Fetched, Fetcher } from './fetcher.js'
import type { RemoteFile } from './requests.js'
import type { CachedResponse } from './types.js'

const MAX_PAGES = 100

/** By its start too, as many servers call anything HTML. */
export const isWebPage = ({ type, bytes }: CachedResponse): boolean =>
  /html/i.test(type) && /^\s*<(?:!doctype html|html)/i.test(new TextDecoder().decode(bytes.subarray(0, 200)))

export const morePages = (advice: string): FileError => ({
  code: 'REMOTE',
  message: `The server has more pages, which are left out. ${advice}`,
})

/** Joins the texts and not their values, so that every number keeps its digits. */
async function joinLists(pages: readonly CachedResponse[]): Promise<Uint8Array> {
  const parts = pages.flatMap(({ bytes }) => {
    const first = bytes.findIndex((byte) => byte > 32 && byte < 128)
    const last = bytes.findLastIndex((byte) => byte > 32)
    if (bytes[first] !== 0x5b || bytes[last] !== 0x5d)
      throw new Fault('REMOTE', 'With "paginate", each page must be a JSON list.')
    const items = bytes.slice(first + 1, last)
    return items.some((byte) => byte > 32) ? [',', items] : []
  })
  return new Uint8Array(await new Blob(['[', ...parts.slice(1), ']']).arrayBuffer())
}

/** The response to a request. With `paginate`, it joins the lists of all pages. */
export async function fetchPages(
  fetcher: Fetcher,
  request: RemoteFile,
  limits: Limits,
): Promise<CachedResponse & { warnings: FileError[] }> {
  // Pages are cached by number, since the URLs of later ones may have a new cursor each time.
  const get = (url: URL, number: number): Promise<Fetched> =>
    fetcher.get(JSON.stringify([request.path, request.url, request.body, number]), { ...request, url })
  const pages = [await get(request.url, 0)]
  const seen = new Set([request.url.href])
  let advice: string | undefined
  for (let size = 0, page; !advice && (page = pages.at(-1)!).next;) {
    const { username, password, origin } = request.url
    const url = Object.assign(new URL(page.next), { username, password })
    if (seen.has(url.href)) break
    seen.add(url.href)
    if ((size += page.bytes.length) > limits.fileBytes)
      throw new Fault('LIMIT', 'Its pages together are larger than "limits.fileBytes".')
    if (!request.paginate) advice = 'Set "paginate: true" to join them.'
    else if (url.origin !== origin) advice = 'The next one is on another origin.'
    else if (pages.length === MAX_PAGES) advice = `At most ${MAX_PAGES} are read: ask for larger pages.`
    else pages.push(await get(url, pages.length))
  }
  return {
    ...pages[0]!,
    ...(pages.length > 1 && { bytes: await joinLists(pages) }),
    warnings: [
      ...pages.flatMap(({ warning }) => warning ?? []).slice(0, 1),
      ...(advice ? [morePages(advice)] : []),
    ],
  }
}
