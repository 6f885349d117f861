import fs from 'node:fs'
// Remote data against what HTTP says, and what real servers do.

import { load, selectErrors, selectNode, selectWarnings } from 'contexter-store'
import { toMetalsmithFiles } from 'contexter-store/metalsmith'
import express from 'express'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { listen } from '../support/processes.js'

const ids = (count) => Array.from({ length: count }, (_, id) => ({ id }))
const dataOf = (store, path = 'a.json') => selectNode(store.getState(), path).data
const warningsOf = (store) => selectWarnings(store.getState()).map(({ message }) => message)

async function serve(answer) {
  const requests = []
  const { url } = await listen((request, response) => (requests.push(request), answer(response, request)))
  const open = (remote, options) =>
    load(folder(), { remote: [{ url, path: 'a.json', ...remote }], ...options })
  return { url, requests, open }
}

test.each([
  ['asks for a long pause', (response) => response.writeHead(429, { 'retry-after': '120' }).end()],
  ['is silent', () => {}],
])('when a server %s, its other requests fail at once', async (_name, fail) => {
  const { url, requests, open } = await serve(fail)
  const store = await open(
    { url: `${url}/:id`, path: ':id.json', params: ids(200) },
    { limits: { parseMs: 300 } },
  )
  expect(requests.length).toBeLessThanOrEqual(6)
  expect(selectErrors(store.getState()).length).toBe(200)
})

test('a short pause holds back every request to that server', async () => {
  let until
  let early = 0
  const { url, open } = await serve((response) => {
    until ??= performance.now() + 250
    if (performance.now() >= until) response.end('1')
    else if (++early) response.writeHead(429, { 'retry-after': '0.3' }).end()
  })
  const store = await open({ url: `${url}/:id`, path: ':id.json', params: ids(100) })
  expect(early <= 6).toBe(true)
  expect(selectErrors(store.getState())).toEqual([])
})

test('Express answers a GET with 304, and a POST has no precondition', async () => {
  const seen = []
  const app = express().all('/', (request, response) => {
    response.json([1])
    seen.push([request.method, response.statusCode, 'if-none-match' in request.headers].join(' '))
  })
  const { url } = await listen(app)
  for (const body of [undefined, {}])
    await (await load(folder(), { remote: [{ url, path: 'a.json', body }] })).refresh()
  expect(seen).toEqual(['GET 200 false', 'GET 304 true', 'POST 200 false', 'POST 200 false'])
})

test('further pages are a warning, or are joined within one origin and a limit', async () => {
  const other = await serve((response) => response.end('[0]'))
  const { url, open } = await serve((response, request) => {
    const [, kind, n = 1] = request.url.split(/\/|\?page=/)
    const next =
      kind === 'away' ? other.url : kind === 'endless' || n < 3 ? `?page=${Number(n) + 1}` : undefined
    if (next) response.setHeader('link', `<?page=1>; title="a, next"; rel=first, <${next}>; rel="next last"`)
    response.end(kind === 'map' ? '{}' : n === '2' ? ' [ ]\n' : `[${n}]`)
  })
  const result = async (kind, paginate) => {
    const store = await open({ url: `${url}/${kind}`, paginate })
    return [
      dataOf(store),
      ...warningsOf(store),
      ...selectErrors(store.getState()).map(({ message }) => message),
    ]
  }
  expect(await result('three')).toEqual([[1], expect.stringContaining('paginate: true')])
  expect(await result('three', true)).toEqual([[1, 3]])
  expect(await result('away', true)).toEqual([[1], expect.stringContaining('another origin')])
  expect(await result('endless', true)).toEqual([
    expect.objectContaining({ length: 99 }),
    expect.stringContaining('100'),
  ])
  expect(await result('map', true)).toEqual([undefined, expect.stringContaining('JSON list')])
  expect(other.requests).toEqual([])
})

test('"encoding" applies, and a Location in UTF-8 is followed', async () => {
  const { requests, open } = await serve((response, { url }) =>
    url === '/'
      ? response.writeHead(302, { location: Buffer.from('/č').toString('latin1') }).end()
      : response.end(Buffer.from('"\xe8"', 'latin1')),
  )
  expect(dataOf(await open({}, { encoding: 'windows-1250' }))).toBe('č')
  expect(requests[1].url).toBe('/%C4%8D')
})

test('with a cache, a 503 gives the last answer and a warning', async () => {
  let status = 200
  const { url } = await serve((response) => response.writeHead(status, { 'retry-after': '0.01' }).end('[1]'))
  const [dir, options] = [folder(), { cache: folder(), remote: [{ url, path: 'a.json' }] }]
  await load(dir, options)
  status = 503
  const store = await load(dir, options)
  expect(dataOf(store)).toEqual([1])
  expect(warningsOf(store)).toEqual([expect.stringMatching(/503.*cached response/)])
})

test("a page's out.key is a path of keys, and Metalsmith gets a remote file's bytes", async () => {
  const { url } = await serve((response) =>
    response.writeHead(200, { 'content-type': 'application/json' }).end('[ 1 ]'),
  )
  const dir = folder({
    'p.md': `---\na: { kept: 0 }\nrequest: { url: "${url}", out: { key: a.b.c } }\n---\n`,
  })
  const store = await load(dir, { allowRequests: [url], remote: [{ url, path: 'a.json' }] })
  expect(dataOf(store, 'p.md').a).toEqual({ kept: 0, b: { c: [1] } })
  expect(String(toMetalsmithFiles(store.getState())['a.json'].contents)).toBe('[ 1 ]')
})

test('pages with a new cursor each time do not make the cache grow', async () => {
  const cache = folder()
  const { open, requests } = await serve((response, request) => {
    if (request.url === '/') response.setHeader('link', `</?cursor=${requests.length}>; rel=next`)
    response.end('[1]')
  })
  const store = await open({ paginate: true }, { cache })
  const before = fs.readdirSync(cache, { recursive: true })
  await store.refresh()
  expect(dataOf(store)).toEqual([1, 1])
  expect(requests.length).toBe(4)
  expect(fs.readdirSync(cache, { recursive: true })).toEqual(before)
})

test("an empty body in a page's request is no body", async () => {
  const { url, requests } = await serve((response) => response.end('text'))
  await load(folder({ 'a.md': `---\nrequest:\n  url: ${url}\n  body:\n---\n` }), { allowRequests: [url] })
  expect(requests.map(({ method }) => method)).toEqual(['GET'])
})
