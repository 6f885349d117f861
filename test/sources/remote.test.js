import fs from 'node:fs'
import { load, selectCollection, selectErrors, selectNode, selectWarnings } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { toSnapshot } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, live, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

/** A server whose `answer` a test may change. It notes each request. */
async function api(answer) {
  const server = { answer, requests: [] }
  const listening = await listen(async (request, response) => {
    server.requests.push({
      url: request.url,
      headers: request.headers,
      body: Buffer.concat(await request.toArray()).toString(),
    })
    server.answer(response, request)
  })
  return Object.assign(server, listening)
}
const says =
  (text, status = 200, headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(text)

test('params make requests, a few at a time, and their records are like files', async () => {
  let [open, most] = [0, 0]
  const server = await api(
    (response, { url }) => (
      (most = Math.max(most, ++open)),
      setTimeout(() => (open--, response.end(`url: "${url}"`)), 5)
    ),
  )
  const params = [...Array.from({ length: 20 }, (_, id) => ({ id })), { id: 'a b?#', part: 'x&y' }]
  const { store, node } = await live(folder(), {
    remote: [{ url: `${server.url}/:id/:part??q=is:open`, path: 'r/:id.yml', params }],
    schemas: { 'r/*': z.object({ url: z.string(), n: z.number().default(1) }) },
    filter: ({ path }) => path.name !== '0',
    collections: { all: 'r/*' },
  })
  expect(node('r/1.yml').data).toEqual({ url: '/1?q=is:open', n: 1 })
  expect(node('r/a b?#.yml').data.url).toBe('/a%20b%3F%23/x%26y?q=is:open')
  expect(selectCollection(store.getState(), 'all').length).toBe(20)
  expect(most <= 6).toBe(true)
  expect(selectWarnings(store.getState())).toEqual([])
  await expect(store.write('r/1.yml', '', { overwrite: true })).rejects.toMatchObject({ code: 'FORBIDDEN' })
  for (const id of ['../../x', '..'])
    await expect(
      load(folder(), { remote: [{ url: server.url, path: 'r/:id/a.yml', params: [{ id }] }] }),
    ).rejects.toThrow('"remote.0"')
})

test('a web page in place of data is an error, and the last good value stays', async () => {
  const html = { 'content-type': 'text/html' }
  const server = await api(says('a,b\n1,2\n', 200, html))
  const { store, node } = await live(folder(), {
    remote: ['a.csv', 'a.html'].map((path) => ({ url: server.url, path })),
  })
  server.answer = says('<!DOCTYPE html>\n<p>Sign in</p>', 200, html)
  await store.refresh()
  expect(node('a.csv')).toMatchObject({ data: [{ a: '1', b: '2' }], error: { code: 'REMOTE' } })
  expect(node('a.html').error).toBeUndefined()
  expect(node('a.html').content).toBe('<!DOCTYPE html>\n<p>Sign in</p>')
})

test('it asks again with the ETag, sends an object as JSON, and an equal answer changes nothing', async () => {
  const server = await api((response, { headers }) =>
    says('[1]', headers['if-none-match'] ? 304 : 200, { etag: '"a"' })(response),
  )
  const { store, node } = await live(folder(), {
    remote: [{ url: server.url, path: 'a.json', body: { query: '{ a }' }, everyMs: 20 }],
  })
  const first = node('a.json')
  await store.refresh()
  expect(server.requests.at(-1)).toMatchObject({
    body: '{"query":"{ a }"}',
    headers: { 'content-type': 'application/json' },
  })
  await (await load(folder(), { remote: [{ url: `${server.url}/get`, path: 'a.json' }] })).refresh()
  expect(server.requests.findLast(({ url }) => url === '/get').headers['if-none-match']).toBe('"a"')
  server.answer = says('[1]')
  await store.refresh()
  expect(node('a.json')).toBe(first)
  server.answer = says('[2]')
  await expect.poll(() => node('a.json').data).toEqual([2])
})

test.each([
  ['status was 404', says('', 404), 1],
  ['status was 503', says('', 503, { 'retry-after': '0.01' }), 3],
  ['status was 429', says('', 429, { 'retry-after': '3600' }), 1],
  ['Invalid JSON', says('{'), 1],
  ['limits.fileBytes', says('1'.repeat(2000)), 1],
  ['limits.parseMs', (response) => response.write('1'), 1],
])('a failure (%s) keeps the last good value, and tells no secret', async (cause, answer, tries) => {
  const server = await api(says('1'))
  const remote = [
    {
      url: `${server.url.replace('//', '//me:SECRET@')}/a?key=SECRET`,
      path: 'a.json',
      headers: { 'x-key': 'SECRET' },
    },
  ]
  const store = await load(folder(), { remote, limits: { fileBytes: 1000, parseMs: 3000 } })
  server.answer = answer
  await store.refresh()
  expect(selectNode(store.getState(), 'a.json')).toMatchObject({
    data: 1,
    error: { message: expect.stringContaining(cause) },
  })
  expect(server.requests.length).toEqual(1 + tries)
  expect(toSnapshot(store).includes('SECRET')).toBe(false)
  expect(atob(server.requests[0].headers.authorization.slice(6))).toBe('me:SECRET')
})

test('a redirect takes no header to another origin', async () => {
  const other = await api(says('1'))
  const server = await api(says('', 302, { location: other.url }))
  const store = await load(folder(), {
    remote: [{ url: `${server.url}?key=SECRET`, path: 'a.json', headers: { 'x-key': 'SECRET' } }],
  })
  expect(selectNode(store.getState(), 'a.json').data).toBe(1)
  expect(JSON.stringify(other.requests).includes('SECRET')).toBe(false)
})

test('with a cache, a run without the server uses the last answer, and warns', async () => {
  const server = await api(says('1'))
  const [dir, options] = [folder(), { cache: folder(), remote: [{ url: server.url, path: 'a.json' }] }]
  await load(dir, options)
  await server.stop()
  const state = (await load(dir, options)).getState()
  expect(selectNode(state, 'a.json').data).toBe(1)
  expect(selectErrors(state)).toMatchObject([])
  expect(selectWarnings(state)).toMatchObject([{ path: '/a.json', code: 'REMOTE' }])
})

test('a path that a file has too is an error for as long as the file is there', async () => {
  const dir = folder({ 'a.json': '"file"' })
  const { node } = await live(dir, { remote: [{ url: (await api(says('"remote"'))).url, path: 'a.json' }] })
  const shown = () => [node('a.json').data, node('a.json').error?.code]
  expect(shown()).toEqual(['file', 'REMOTE'])
  fs.rmSync(`${dir}/a.json`)
  await expect.poll(shown).toEqual(['remote', undefined])
  write(dir, { 'a.json': '"again"' })
  await expect.poll(shown).toEqual(['again', 'REMOTE'])
})

test("a page's own request is followed only to a listed origin, and never by default", async () => {
  const unlisted = await api(says('no'))
  const server = await api((response, { url }) =>
    (url === '/away'
      ? says('', 302, { location: unlisted.url })
      : url === '/d'
        ? says('[1]', 200, { 'content-type': 'application/json' })
        : says('# Far'))(response),
  )
  const page = (request) => `---\nrequest: ${request}\n---\nNear`
  const dir = folder({
    'a.md': page(`${server.url}/a?key=SECRET`),
    'b.md': page(`{ url: "${server.url}/d", out: { key: list } }`),
    'c.md': page(`${server.url}/away`),
    'd.md': page(unlisted.url),
  })
  await load(dir)
  expect(server.requests).toEqual([])
  const { store, node } = await live(dir, { allowRequests: [server.url], plugins: [pages({ toc: true })] })
  expect(node('a.md').toc[0].text).toBe('Far')
  expect(node('b.md').data.list).toEqual([1])
  expect(node('b.md').content).toBe('Near')
  expect(selectErrors(store.getState()).map(({ path }) => path)).toEqual(['/c.md', '/d.md'])
  expect(unlisted.requests).toEqual([])
  expect(toSnapshot(store).includes('SECRET')).toBe(false)
  server.answer = says('New')
  await store.refresh()
  expect(node('a.md').content).toBe('New')
})
