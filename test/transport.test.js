import fs from 'node:fs'
import net from 'node:net'
import { definePlugin, load, selectContext, selectErrors, selectNode, selectUi } from 'contexter-store'
import { connect, fromSnapshot, persistUi } from 'contexter-store/browser'
import { references } from 'contexter-store/plugins'
import { createHandler, toSnapshot } from 'contexter-store/server'
import express from 'express'
import { describe, expect, onTestFinished, test } from 'vitest'
import { diskView } from './model/diskView.js'
import { folder, live, write } from './support/folders.js'
import { listen } from './support/processes.js'

const SITE = { 'sub/a.yml': 'n: 1', 'sub/b.json': '[2]', 'p.md': '# Hi' }
const fixture = (name) => fs.readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')
const giving = (parse) => ({
  plugins: [definePlugin({ name: 'test', filetype: 'note', watchExtensions: ['.txt'], parse })],
})

function mirrorOf(url, options) {
  const mirror = connect(url, options)
  onTestFinished(() => mirror.close())
  return { mirror, node: (path) => selectNode(mirror.getState(), path) }
}

describe('snapshots', () => {
  test('hold every value exactly, and no ui, server path or end of script', async () => {
    const data = {
      list: [NaN, -Infinity, -0, undefined, new Date(5)],
      text: '</script><!--\u2028',
      ...JSON.parse('{"__proto__": 1}'),
    }
    const dir = folder({ ...SITE, 'a.txt': '', 'b.txt': '' })
    const store = await load(
      dir,
      giving(({ path }) => (path.name === 'a' ? { data } : fs.readFileSync(`${path.full}.missing`))),
    )
    store.setUi('/sub', { secret: true })
    const snapshot = toSnapshot(store)
    expect(snapshot).not.toMatch(new RegExp(`<|\u2028|secret|${dir}`))
    for (const input of [snapshot, JSON.parse(snapshot)]) {
      const { notes, dir: tree } = selectContext(fromSnapshot(input).getState())
      expect(notes[0].data).toStrictEqual(data)
      expect(tree.sub['a.yml'].path.full).toBe('/sub/a.yml')
      expect(Object.isFrozen(notes[0].data.list)).toBe(true)
    }
  })

  test.each([new Map(), 1n, () => {}, new URL('file:///')])('refuse %o, by file and field', async (value) => {
    const store = await load(
      folder({ 'a.txt': '' }),
      giving(() => ({ data: { deep: [value] } })),
    )
    expect(() => toSnapshot(store)).toThrow('/a.txt: data.deep.0 is a')
  })

  test('render only when made with render', async () => {
    const store = await load(folder(SITE))
    expect(await fromSnapshot(await toSnapshot(store, { render: true })).render('p.md')).toBe('<h1>Hi</h1>\n')
    await expect(fromSnapshot(toSnapshot(store)).render('p.md')).rejects.toThrow('render: true')
  })

  test('version 1 opens whole; anything else says what it is', async () => {
    const store = fromSnapshot(fixture('snapshot-v1.json'))
    const { dir, notes } = selectContext(store.getState())
    expect(notes[0].data).toEqual({ when: new Date(0), ratio: NaN })
    expect(dir.empty).toEqual({})
    expect(dir.blog['a.md']).toMatchObject({ data: { title: 'A' }, content: '# A\n', toc: [{ anchor: 'a' }] })
    expect(selectErrors(store.getState())).toMatchObject([{ path: '/bad.yml', line: 2 }])
    expect(await store.render('blog/a.md')).toBe('<h1 id="a">A</h1>\n')
    expect(() => fromSnapshot({ format: 'contexter-store', version: 2 })).toThrow('version 2')
    expect(() => fromSnapshot('{"a": 1}')).toThrow('not a snapshot')
  })
})

describe('connect', () => {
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
    expect([node('p.md').twice, await mirror.render('p.md')]).toEqual(['# Hi# Hi', '<h1>Hi</h1>\n'])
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

  test('nothing piles up for a client that stops reading, and it catches up later', async () => {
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
  })
})

describe('persistUi', () => {
  const storageWith = (value) => ({
    value,
    getItem() {
      return this.value ?? null
    },
    setItem(_key, next) {
      this.value = next
    },
  })

  test('keeps the named fields, also for records that arrive later', async () => {
    const storage = storageWith()
    const before = await load(folder(SITE))
    persistUi(before, { storage })
    before.setUi('sub', { open: true, busy: true })
    const dir = folder()
    const after = await load(dir)
    persistUi(after, { storage })
    write(dir, SITE)
    await after.refresh()
    expect(selectUi(after.getState(), 'sub')).toEqual({ open: true })
  })

  test('version 1 opens whole, and a later version is left as it is', async () => {
    const store = await load(folder(SITE))
    persistUi(store, { storage: storageWith(fixture('ui-v1.json')), fields: ['open', 'selected'] })
    expect(['/', 'sub'].map((path) => selectUi(store.getState(), path))).toEqual([
      { selected: '/p.md' },
      { open: true },
    ])
    const later = storageWith('{"version": 2}')
    persistUi(store, { storage: later })
    expect(later.value).toBe('{"version": 2}')
  })

  test.each(['{', 'null', '{"version": 1, "ui": {"/sub": 5}}'])(
    'corrupt storage (%s) that is also full breaks nothing',
    async (value) => {
      const store = await load(folder(SITE))
      const errors = []
      store.on('error', (error) => errors.push(error.message))
      persistUi(store, { storage: { getItem: () => value, setItem: () => expect.unreachable('full') } })
      for (const open of [true, false, true]) store.setUi('sub', { open })
      expect(selectUi(store.getState(), 'sub')).toEqual({ open: true })
      expect(errors).toEqual([expect.stringContaining('Cannot save')])
    },
  )
})

test('/api passes on no data from outside the root through a relation', async () => {
  const base = folder({
    'out.yml': 'secret: 1',
    'root/a.md': '---\ndata: [link.yml, b.yml]\n---',
    'root/b.yml': '1',
  })
  fs.symlinkSync('../out.yml', `${base}/root/link.yml`)
  const store = await load(`${base}/root`, {
    relations: { page: { model: references('data') } },
  })
  const [inside, all] = [
    await listen(createHandler(store)),
    await listen(createHandler(store, { outside: true })),
  ]
  const model = async ({ url }) => (await (await fetch(`${url}/api/a.md`)).json()).model
  expect([await model(inside), await model(all)]).toEqual([
    [null, 1],
    [{ secret: 1 }, 1],
  ])
  write(base, { 'root/b.yml': '2' })
  await store.refresh()
  expect(await model(inside)).toEqual([null, 2])
  expect(await (await fetch(`${inside.url}/api`)).text()).not.toContain('secret')
})

test("a mirror's ui follows two folders that swap their names", async () => {
  const dir = folder({ 'a/x.json': '1', 'b/x.json': '2' })
  const { mirror, node } = mirrorOf((await listen(createHandler((await live(dir)).store))).url)
  await mirror.ready
  for (const from of ['a', 'b']) mirror.setUi(from, { from })
  for (const [from, to] of ['aq', 'ba', 'qb']) fs.renameSync(`${dir}/${from}`, `${dir}/${to}`)
  await expect.poll(() => [node('a/x.json').data, node('b/x.json').data]).toEqual([2, 1])
  expect(['a', 'b'].map((path) => selectUi(mirror.getState(), path).from)).toEqual(['b', 'a'])
})
