import { once } from 'node:events'
import fs from 'node:fs'
import { get } from 'node:http'
import { load } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { createFetchHandler, createHandler } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { HANDLERS } from '../support/handlers.js'
import { listen } from '../support/processes.js'

const TEXT = '0123456789'

describe.each(HANDLERS)('through %s', (_name, createHandler) => {
  async function serve(files, options) {
    const dir = folder(files)
    const store = await load(dir, { all: true, ...options })
    return { dir, store, ...(await listen(createHandler(store))) }
  }

  test('a file has an ETag, which holds until its bytes change', async () => {
    const { dir, url } = await serve({ 'a.txt': TEXT })
    const etag = (await fetch(`${url}/files/a.txt`)).headers.get('etag')
    const again = () => fetch(`${url}/files/a.txt`, { headers: { 'if-none-match': `W/${etag}` } })
    expect((await again()).status).toBe(304)
    write(dir, { 'a.txt': '9876543210' })
    expect(await (await again()).text()).toBe('9876543210')
  })

  test.each([
    [{ range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
    [{ range: 'bytes=7-' }, 206, '789', 'bytes 7-9/10'],
    [{ range: 'bytes=-2' }, 206, '89', 'bytes 8-9/10'],
    [{ range: 'bytes=8-99' }, 206, '89', 'bytes 8-9/10'],
    [{ range: 'bytes=10-' }, 416, 'The file has 10 bytes.', 'bytes */10'],
    [{ range: 'bytes=4-2' }, 200, TEXT, null],
    [{ range: 'bytes=0-1,4-5' }, 200, TEXT, null],
    [{ range: 'bytes=2-4', 'if-range': '"other"' }, 200, TEXT, null],
  ])('a file with %j', async (headers, ...expected) => {
    const response = await fetch(`${(await serve({ 'a.txt': TEXT })).url}/files/a.txt`, { headers })
    const [status, text, contentRange] = expected
    expect(response.status).toBe(status)
    expect(await response.text()).toEqual(text)
    expect(response.headers.get('content-range')).toBe(contentRange)
  })

  test('a huge file is read only as far as the client reads, and closed when it leaves', async () => {
    const counts = { read: 0, open: 0 }
    const counting = {
      ...fs,
      openSync: (...args) => (counts.open++, fs.openSync(...args)),
      closeSync: (fd) => (counts.open--, fs.closeSync(fd)),
      readSync: (...args) => ((counts.read += args[3]), fs.readSync(...args)),
    }
    const { dir, url } = await serve({ 'a.bin': '' }, { fs: counting })
    fs.truncateSync(`${dir}/a.bin`, 5e9)
    expect((await fetch(`${url}/files/a.bin`, { method: 'HEAD' })).headers.get('content-length')).toBe(
      '5000000000',
    )
    expect(counts).toEqual({ read: 0, open: 0 })
    const [response] = await once(get(`${url}/files/a.bin`), 'response')
    await once(response, 'readable')
    response.destroy()
    await expect.poll(() => counts.open).toBe(0)
    expect(counts.read).toBeLessThan(5e7)
  })

  test('a client that leaves before or after the handler runs leaves no subscription and no timer', async () => {
    const store = await load(folder({ 'a.json': '1' }))
    const { core } = store[Symbol.for('contexter-store.internals')]
    const { subscribe } = core
    let subscriptions = 0
    core.subscribe = (listener) => {
      const unsubscribe = subscribe(listener)
      subscriptions++
      return () => (subscriptions--, unsubscribe())
    }
    const handler = createHandler(store)
    const responses = []
    const { url } = await listen(async (request, response) => {
      responses.push(response)
      if (request.url.includes('slow')) await once(response, 'close')
      handler(request, response)
    })
    const clients = ['/events?slow', '/events'].map((route) => get(url + route).on('error', () => {}))
    await expect.poll(() => [responses.length, subscriptions]).toEqual([2, 1])
    for (const client of clients) client.destroy()
    // Hono neither ends nor aborts the response of a client that left before it ran, so that waits for one heartbeat.
    await expect
      .poll(() => [subscriptions, responses.map((one) => one.headersSent)], { timeout: 50_000 })
      .toEqual([0, [true, true]])
  })
})

test("a fetch handler answers below its base only, and a stream ends with its request's signal", async () => {
  const handle = createFetchHandler(await load(folder({ 'a.json': '1' })), { base: '/my content/' })
  const statusOf = async (route) => (await handle(new Request(`http://localhost${route}`))).status
  expect(
    await Promise.all(['/my content/api/a.json', '/api/a.json', '/my contents/api'].map(statusOf)),
  ).toEqual([200, 404, 404])
  const left = new AbortController()
  const reader = (
    await handle(new Request('http://localhost/my content/events', { signal: left.signal }))
  ).body.getReader()
  expect((await reader.read()).done).toBe(false)
  const next = reader.read()
  left.abort()
  expect((await next).done).toBe(true)
})

test('?key picks a part of the JSON, and nothing else', async () => {
  const { url } = await listen(createHandler(await load(folder({ 'a.json': '{"foo": [0]}' }))))
  const ask = (route) =>
    fetch(`${url}/api${route}`).then((response) => (response.ok ? response.json() : response.status))
  const routes = [
    '/a.json?key=data.foo.0',
    '?key=dir.a.json.data',
    '/a.json?key=path.full',
    '/a.json?key=ui',
    '/a.json?key=data.constructor',
  ]
  expect(await Promise.all(routes.map(ask))).toEqual([0, { foo: [0] }, '/a.json', 404, 404])
  expect(await ask('?key=datafiles')).toHaveLength(1)
})

test.each(HANDLERS)(
  '%s with "compress" gzips a live stream and JSON, but no file',
  async (_name, handlerOf) => {
    const dir = folder({ 'a.json': JSON.stringify(TEXT.repeat(500)) })
    const store = await load(dir)
    const { url } = await listen(handlerOf(store, { compress: true }))
    async function encodingOf(route, accepted = 'br, gzip') {
      const [response] = await once(
        get(url + route, { headers: { 'accept-encoding': accepted } }),
        'response',
      )
      return response.destroy().headers['content-encoding']
    }
    const encodings = [
      encodingOf('/events'),
      encodingOf('/api'),
      encodingOf('/files/a.json'),
      encodingOf('/api', 'gzip;q=0'),
    ]
    expect(await Promise.all(encodings)).toEqual(['gzip', 'gzip', undefined, undefined])
    expect(await (await fetch(`${url}/api/a.json?key=data`)).json()).toBe(TEXT.repeat(500))
    const mirror = connect(url)
    await mirror.ready
    write(dir, { 'a.json': '2' })
    await mirror.refresh()
    expect(mirror.getState().files.get('/a.json').data).toBe(2)
    await mirror.close()
  },
)

test('an edit with "replaces" is made on that version only, also from a mirror', async () => {
  const store = await load(folder({ 'a.json': '{"n": 0}' }))
  const mirror = connect((await listen(createHandler(store, { writable: true }))).url)
  for (const one of [store, mirror]) {
    const { version } = await one.read('/a.json')
    const edit = () => one.edit('/a.json', ({ data }) => data.n++, { replaces: version })
    await edit()
    await expect(edit()).rejects.toMatchObject({ code: 'CONFLICT' })
  }
  expect((await store.read('/a.json')).text).toBe('{"n": 2}')
  await mirror.close()
})
