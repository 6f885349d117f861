// Calls through the servers, proxies and containers that people run.

import { once } from 'node:events'
import fs from 'node:fs'
import http2 from 'node:http2'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { visit } from '../support/browser.js'
import { treeOf } from '../support/edits.js'
import { folder, project } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen, prelude, script } from '../support/processes.js'
import { APP, develop, settings } from '../support/vite.js'

const WRITE = JSON.stringify({ type: 'write', path: '/a.json', content: '2', overwrite: true })
const writable = async (dir) => createHandler(await load(dir), { writable: true })

test("over HTTP/2, a page's own call is allowed, and no other", async () => {
  const server = http2.createServer(await writable(folder()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const own = `http://127.0.0.1:${server.address().port}`
  const client = http2.connect(own)
  onTestFinished(() => (client.destroy(), server.close()))
  const statusFor = async (headers) => {
    const request = client.request({
      ':method': 'POST',
      ':path': '/@call',
      'content-type': 'application/json',
      ...headers,
    })
    return (await once(request.end(WRITE).resume(), 'response'))[0][':status']
  }
  expect(await statusFor({ origin: own })).toBe(200)
  expect(await statusFor({ origin: 'http://other.test' })).toBe(403)
  expect(await statusFor({ origin: 'http://other.test', 'sec-fetch-site': 'same-site' })).toBe(403)
  expect(await statusFor({ origin: 'null', 'sec-fetch-site': 'same-origin' })).toBe(403)
})

test("a page's own call passes Vite's proxy, but Sec-Fetch-Site counts for nothing over its socket", async () => {
  const dir = folder()
  const api = await listen(await writable(dir))
  const root = project({ ...APP, 'content/a.json': '1', 'main.js': 'globalThis.hot = import.meta.hot' })
  const config = settings(root, { writable: true })
  const { url } = await develop({ ...config, server: { ...config.server, proxy: { '/@call': api.url } } })
  const { page } = await visit(url)
  await page.waitForFunction('globalThis.hot')
  const statuses = await page.evaluate(async (body) => {
    const headers = { 'content-type': 'application/json' }
    const viaProxy = await fetch('/@call', { method: 'POST', headers, body })
    const forged = { ...headers, origin: 'http://other.test', 'sec-fetch-site': 'same-origin' }
    const reply = new Promise((resolve) => globalThis.hot.on('contexter-store', resolve))
    globalThis.hot.send('contexter-store', {
      id: 1,
      kind: 'request',
      url: '/@call',
      method: 'POST',
      headers: forged,
      body,
    })
    return [viaProxy.status, (await reply).status]
  }, WRITE)
  expect(statuses).toEqual([200, 403])
  expect(fs.readFileSync(`${dir}/a.json`, 'utf8')).toBe('2')
})

test.each([
  [401, 'FORBIDDEN'],
  [403, 'FORBIDDEN'],
  [413, 'EFBIG'],
])("a middleware's %i is %s", async (status, code) => {
  const app = express()
    .post('/@call', (_request, response) => response.status(status).json({ code: 'ITS_OWN' }))
    .use(await writable(folder()))
  const { mirror } = mirrorOf((await listen(app)).url)
  await expect(mirror.write('a.json', '1')).rejects.toMatchObject({
    code,
    status,
    message: expect.stringContaining(`${status}`),
  })
})

test('the lock of a process in another container with the same host name is waited for', async () => {
  const dir = folder({ 'a.json': '1' })
  // This process sees another namespace of process ids, and its own id means nothing in ours.
  await script(`${prelude(dir)}
    const { readlinkSync } = fs
    fs.readlinkSync = (path) => (path === '/proc/self/ns/pid' ? 'pid:[1]' : readlinkSync(path))
    fs.renameSync = () => (print(0), process.exit())
    await (await load(dir)).write('a.json', '2', { overwrite: true })`)
  const lock = `${dir}/${fs.readdirSync(dir).find((name) => name.endsWith('.lock'))}`
  fs.utimesSync(lock, new Date(), new Date(Date.now() + 9000))
  let looks = 0
  const counting = {
    ...fs,
    openSync: (path, ...rest) => ((looks += path === lock), fs.openSync(path, ...rest)),
  }
  const writing = (await load(dir, { fs: counting })).write('a.json', '3', { overwrite: true })
  await expect.poll(() => looks).toBeGreaterThan(5)
  expect(fs.readFileSync(`${dir}/a.json`, 'utf8')).toBe('1')
  fs.rmSync(lock)
  await writing
  expect(fs.readFileSync(`${dir}/a.json`, 'utf8')).toBe('3')
})

test('a move to another file system is refused, with nothing lost', async () => {
  const dir = folder({ 'a.md': 'a', 'd/b.md': '[a](../a.md)', 'mount/keep.md': '' })
  const before = treeOf(dir)
  function renameSync(from, to) {
    if (from.includes('/mount/') === to.includes('/mount/')) return fs.renameSync(from, to)
    throw Object.assign(new Error('EXDEV: cross-device link not permitted, rename'), { code: 'EXDEV' })
  }
  const store = await load(dir, { fs: { ...fs, renameSync } })
  for (const [from, updateLinks] of [
    ['a.md', false],
    ['d', false],
    ['a.md', true],
  ])
    await expect(store.move(from, `mount/new/${from}`, { updateLinks })).rejects.toMatchObject({
      code: 'EXDEV',
      message: expect.stringContaining('another file system'),
    })
  expect(treeOf(dir)).toEqual(before)
})
