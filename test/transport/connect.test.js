import fs from 'node:fs'
import net from 'node:net'
import { load, selectErrors, selectUi } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { diskView } from '../ingest/diskView.js'
import { folder, live, write } from '../support/folders.js'
import { HANDLERS } from '../support/handlers.js'
import { mirrorOf, SITE } from '../support/mirrors.js'
import { giving } from '../support/plugins.js'
import { listen } from '../support/processes.js'

test('mirrors a store under Express, and is sent only what changed', async () => {
  const dir = folder(SITE)
  const { store } = await live(dir, { settleMs: 5 })
  const sent = []
  const app = express()
  app.use((_request, response, next) => {
    const { write } = response
    response.write = (text) => (sent.push(text), write.call(response, text))
    next()
  })
  app
    .use('/content', createHandler(store))
    .get('/content/mine', (_request, response) => response.send('mine'))
  const { url } = await listen(app)
  const { mirror, node } = mirrorOf(`${url}/content`, {
    relations: { page: { twice: (file) => file.content.repeat(2) } },
  })
  await mirror.ready
  expect(node('p.md').twice).toBe('# Hi# Hi')
  expect(await mirror.render('p.md')).toBe('<h1>Hi</h1>\n')
  expect(await (await fetch(`${url}/content/mine`)).text()).toBe('mine')

  const other = node('sub/b.json')
  store.setUi('sub/b.json', { open: true })
  write(dir, { 'sub/a.yml': 'n: 2' })
  await expect.poll(() => node('sub/a.yml').data.n).toBe(2)
  expect(node('sub/b.json')).toBe(other)
  expect(sent.slice(1).join()).not.toContain('b.json')

  fs.rmSync(`${dir}/sub`, { recursive: true })
  write(dir, { 'new/c.json': '{' })
  await mirror.refresh()
  expect(diskView(mirror.getState())).toEqual(diskView(store.getState()))
})

test("a mirror's own ui follows a rename", async () => {
  const dir = folder(SITE)
  const { mirror, node } = mirrorOf((await listen(createHandler((await live(dir)).store))).url)
  await mirror.ready
  for (const path of ['sub', 'sub/a.yml']) mirror.setUi(path, { was: path })
  fs.renameSync(`${dir}/sub`, `${dir}/new`)
  await expect.poll(() => node('new/a.yml')?.ui).toEqual({ was: 'sub/a.yml' })
  expect(selectUi(mirror.getState(), 'new')).toEqual({ was: 'sub' })
})

test('catches up after a restart, and keeps its ui and its unchanged records', async () => {
  const dir = folder({ ...SITE, 'x.json': '1' })
  const first = await listen(createHandler(await load(dir)))
  const { mirror, node } = mirrorOf(first.url)
  await mirror.ready
  mirror.setUi('sub', { open: true })
  const page = node('p.md')
  await first.stop()
  await expect.poll(() => mirror.getState().status).toBe('disconnected')

  for (const name of ['sub/b.json', 'x.json']) fs.rmSync(`${dir}/${name}`)
  write(dir, { 'sub/a.yml': 'n: 2', 'x.json/y.json': '1' })
  const second = await load(dir)
  await listen(createHandler(second), first.port)
  await expect.poll(() => diskView(mirror.getState())).toEqual(diskView(second.getState()))
  expect(mirror.getState()).toMatchObject({ status: 'ready', error: undefined })
  expect(node('p.md')).toBe(page)
  expect(selectUi(mirror.getState(), 'sub')).toEqual({ open: true })
})

test('a wrong URL fails, and a value that cannot travel costs only its file', async () => {
  const { url } = await listen(
    createHandler(
      await load(
        folder({ ...SITE, 'a.txt': '' }),
        giving(() => ({ data: new Set() })),
      ),
    ),
  )
  await expect(mirrorOf(`${url}/wrong`).mirror.ready).rejects.toThrow('404')
  const { mirror } = mirrorOf(url)
  await mirror.ready
  expect(selectErrors(mirror.getState())).toMatchObject([{ path: '/a.txt', code: 'SNAPSHOT' }])
})

test.each(HANDLERS)(
  '%s piles nothing up for a client that stops reading, and it catches up later',
  async (_name, createHandler) => {
    const dir = folder({ 'big.json': '0' })
    const store = await load(dir)
    const handler = createHandler(store)
    let stream
    const { port } = await listen((request, response) => handler(request, (stream = response)))
    const client = net.connect(port, '127.0.0.1').pause()
    onTestFinished(() => client.destroy())
    client.write('GET /events HTTP/1.1\r\nhost: localhost\r\n\r\n')
    await expect.poll(() => stream).toBeDefined()
    for (let i = 1; i <= 60; i++) {
      write(dir, { 'big.json': JSON.stringify([`edit ${i}`, 'x'.repeat(1e6)]) })
      await store.refresh()
    }
    expect(stream.writableLength).toBeLessThan(2.1e6)
    let received = ''
    client.on('data', (chunk) => (received += chunk)).resume()
    await expect.poll(() => received.includes('edit 60')).toBe(true)
  },
)

test("a mirror's ui follows two folders that swap their names", async () => {
  const dir = folder({ 'a/x.json': '1', 'b/x.json': '2' })
  const { mirror, node } = mirrorOf((await listen(createHandler((await live(dir)).store))).url)
  await mirror.ready
  for (const from of ['a', 'b']) mirror.setUi(from, { from })
  for (const [from, to] of ['aq', 'ba', 'qb']) fs.renameSync(`${dir}/${from}`, `${dir}/${to}`)
  await expect.poll(() => [node('a/x.json').data, node('b/x.json').data]).toEqual([2, 1])
  expect(['a', 'b'].map((path) => selectUi(mirror.getState(), path).from)).toEqual(['b', 'a'])
})
