import fs from 'node:fs'
import { load, selectContext, selectErrors, watch } from 'contexter-store'
import { expect, test } from 'vitest'
import { agrees, folder, live, many, paths, write } from '../support/folders.js'
import { script } from '../support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar\nlist: [{a: 1}]', 'assets/b.json': '{}', 'other/c.json': '[1]' }

test('an edit arrives, and only its own path is new', async () => {
  const dir = folder({ ...SITE, 'page.md': '# Hi' })
  const { store, events, node } = await live(dir)
  const old = store.getState()
  const before = selectContext(old)
  write(dir, { 'assets/posts.yml': 'foo: baz' })
  await expect.poll(() => node('assets/posts.yml').data.foo).toBe('baz')

  const after = selectContext(store.getState())
  expect(after.dir.other).toBe(before.dir.other)
  expect(after.dir.assets['b.json']).toBe(before.dir.assets['b.json'])
  expect(after.pages).toBe(before.pages)
  expect(after.datafiles[1]).toBe(after.dir.assets['posts.yml'])
  expect(selectContext(old).dir.assets['posts.yml'].data.foo).toBe('bar')
  expect(events[0]).toBe('updating /assets/posts.yml')
})

test('records are plain data, frozen all the way down', async () => {
  const dir = folder(SITE)
  const state = (await load(dir)).getState()
  const file = state.files.get(`${dir}/assets/posts.yml`)
  const { size, mtimeMs, birthtimeMs } = fs.statSync(file.path.full)
  expect(file).toStrictEqual({
    kind: 'file',
    path: {
      relative: '/assets/posts.yml',
      dir: '/assets',
      base: 'posts.yml',
      ext: '.yml',
      name: 'posts',
      full: `${dir}/assets/posts.yml`,
    },
    stats: { size, mtimeMs, birthtimeMs },
    type: 'datafile',
    data: { foo: 'bar', list: [{ a: 1 }] },
    ui: {},
  })
  for (const part of [state, file, file.path, file.stats, file.ui, file.data.list[0]])
    expect(Object.isFrozen(part)).toBe(true)
  expect(() => state.files.clear()).toThrow()
  expect(Object.keys(selectContext(state))).toEqual(['dir', 'datafiles', 'pages', 'images', 'unknowns'])
})

test('a commit of thousands of files gives a frozen Map too, and leaves the old one alone', async () => {
  const dir = folder(SITE)
  const store = await load(dir)
  const old = store.getState().files
  const before = [...old]
  write(
    dir,
    many(2000, (i) => [`${i}.json`, '1']),
  )
  await store.refresh()
  const { files } = store.getState()
  expect(files.size).toBe(before.length + 2000)
  expect(() => files.clear()).toThrow()
  expect([...old]).toEqual(before)
  expect(before.every(([key, record]) => files.get(key) === record)).toBe(true)
})

test('a broken file keeps its last good value beside its error, until it is mended', async () => {
  const dir = folder({ 'a.yml': 'n: 1', 'b.yml': 'n: [' })
  const { store, node, events } = await live(dir, { settleMs: 5 })
  expect(paths(selectContext(store.getState()).unknowns)).toEqual(['/b.yml'])
  write(dir, { 'a.yml': 'n: 1\nn: 2', 'b.yml': 'n: 2' })
  await expect
    .poll(() => selectErrors(store.getState()))
    .toEqual([{ path: '/a.yml', code: 'PARSE', message: expect.any(String), line: 2, column: 1 }])
  expect(node('a.yml')).toMatchObject({ type: 'datafile', data: { n: 1 } })
  expect(paths(selectContext(store.getState()).datafiles)).toEqual(['/a.yml', '/b.yml'])
  write(dir, { 'a.yml': 'n: 3' })
  await expect.poll(() => selectErrors(store.getState())).toEqual([])
  expect(new Set(events)).toEqual(new Set(['updating /a.yml', 'updating /b.yml']))
})

test('a scan reports its progress, in few commits', async () => {
  const store = watch(folder(many(3000, (i) => [`${i % 30}/${i}.yml`, `n: ${i}`])))
  expect(store.getState().status).toBe('scanning')
  const seen = []
  store.subscribe(({ progress }) => seen.push(progress.done))
  await store.ready
  expect(store.getState()).toMatchObject({ status: 'ready', progress: { done: 3000, total: 3000 } })
  expect(seen).toEqual(seen.toSorted((a, b) => a - b))
  expect(seen.length).toBeLessThan(150)
  await store.close()
})

test('refresh brings a loaded store up to date, in one commit', async () => {
  const dir = folder(SITE)
  const store = await load(dir)
  let commits = 0
  store.subscribe(() => commits++)
  await store.refresh()
  expect(commits).toBe(0)
  write(dir, { 'new.json': '1', 'assets/b.json': '{' })
  fs.rmSync(`${dir}/other`, { recursive: true })
  await store.refresh()
  expect(commits).toBe(1)
  await agrees(store, dir)
})

test('the process ends by itself after load and after close', async () => {
  const dir = JSON.stringify(folder(many(600, (i) => [`${i % 200}/${i}.json`, '1'])))
  const source = `import { load, watch } from 'contexter-store'
      const stores = [await load(${dir}), watch(${dir})]
      await stores[1].ready
      await stores[1].close()
      console.log(JSON.stringify(stores.map((store) => store.getState().progress.done)))`
  expect(await script(source, { before: 'ulimit -n 128' })).toEqual([600, 600])
})
