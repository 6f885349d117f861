import fs from 'node:fs'
import { pathToFileURL } from 'node:url'
import {
  isFile,
  load,
  selectChildren,
  selectContext,
  selectErrors,
  selectNode,
  selectUi,
  watch,
} from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { agrees, folder, live, many, paths, write } from './support/folders.js'
import { script } from './support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar\nlist: [{a: 1}]', 'assets/b.json': '{}', 'other/c.json': '[1]' }

describe('the main job', () => {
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
})

describe('ui', () => {
  test('takes a patch or a recipe, fires no event, and leaves the caller its objects', async () => {
    const { store, events } = await live(folder(SITE))
    const context = selectContext(store.getState())
    const mine = { tags: ['a'] }
    store.setUi('assets', { open: true, mine })
    store.setUi('/assets/', (ui) => (ui.other = mine))
    store.setUi('/assets', (ui) => ui.mine.tags.push('b'))
    expect(selectUi(store.getState(), '/assets')).toEqual({
      open: true,
      mine: { tags: ['a', 'b'] },
      other: { tags: ['a'] },
    })
    expect(Object.isFrozen(mine) || Object.isFrozen(mine.tags)).toBe(false)
    expect(selectContext(store.getState())).toBe(context)

    const state = store.getState()
    store.setUi('/assets', { open: true })
    store.setUi('/absent', { open: true })
    expect(store.getState()).toBe(state)
    expect(events).toEqual([])
  })

  test('is held during the scan, survives an edit, and goes with its record', async () => {
    const dir = folder(SITE)
    const store = watch(dir, { settleMs: 0 })
    store.setUi('/other/c.json', { selected: true })
    await store.ready
    write(dir, { 'other/c.json': '2' })
    await store.refresh()
    expect(selectNode(store.getState(), '/other/c.json')).toMatchObject({ data: 2, ui: { selected: true } })
    fs.rmSync(`${dir}/other/c.json`)
    await store.refresh()
    write(dir, { 'other/c.json': '3' })
    await store.refresh()
    expect(selectUi(store.getState(), '/other/c.json')).toEqual({})
    await store.close()
  })
})

describe('options', () => {
  const TREE = {
    'a.md': '',
    'a.txt': '',
    'sub/b.md': '',
    'sub/c.json': '1',
    '.git/d.json': '1',
    'node_modules/e.json': '1',
  }
  const filesWith = async (options) =>
    paths([...(await load(folder(TREE), options)).getState().files.values()].filter(isFile)).sort()

  test.each([
    [{}, ['/a.md', '/sub/b.md', '/sub/c.json']],
    [{ include: '*.md' }, ['/a.md']],
    [{ include: ['/**/*.md', '!a.*'] }, ['/sub/b.md']],
    [{ include: /^\/sub/g }, ['/sub/b.md', '/sub/c.json']],
    [{ include: '**/*.md', ignored: 'sub' }, ['/a.md']],
    [{ ignored: [(path) => path === '/a.md', /json$/] }, ['/sub/b.md']],
    [{ all: true, ignored: 'sub/' }, ['/a.md', '/a.txt']],
    [
      { defaultIgnores: false, include: '**/*.json' },
      ['/.git/d.json', '/node_modules/e.json', '/sub/c.json'],
    ],
    [{ chokidar: { depth: 0 } }, ['/a.md']],
  ])('%o', async (options, expected) => expect(await filesWith(options)).toEqual(expected))

  test('all keeps an empty folder', async () => {
    const dir = folder()
    fs.mkdirSync(`${dir}/empty`)
    expect(selectContext((await load(dir)).getState()).dir).toEqual({})
    expect(selectContext((await load(dir, { all: true })).getState()).dir).toEqual({ empty: {} })
  })

  test.each([
    [{ ignore: 'x' }, '"ignore"'],
    [{ settleMs: '5' }, '"settleMs"'],
    [{ include: 5 }, '"include"'],
    [{ limits: { bytes: 1 } }, '"limits.bytes"'],
    [{ plugins: [{ name: 'p' }] }, '"plugins.p"'],
    [{ schemas: { '*': {} } }, "schemas['*']"],
    [{ collections: { news: { sort: 'x' } } }, '"collections.news.sort"'],
    [{ relations: { page: { data: () => 1 } } }, '"relations.page.data"'],
    [{ chokidar: { ignored: 'x' } }, '"chokidar.ignored"'],
  ])('%o is refused by name', async (options, name) => {
    expect(() => watch('.', options)).toThrow(name)
    await expect(load('.', options)).rejects.toThrow(name)
  })
})

describe('roots and names', () => {
  test('a missing root, or a file, is named', async () => {
    const dir = folder({ 'a.json': '1' })
    await expect(load(`${dir}/nowhere`)).rejects.toThrow(`${dir}/nowhere: it does not exist`)
    const store = watch(`${dir}/a.json`)
    await expect(store.ready).rejects.toThrow('a.json: it is not a folder')
    expect(store.getState()).toMatchObject({ status: 'failed', error: { code: 'ENOTDIR' } })
  })

  test.each(['(blog)/[id]', 'datafiles', '.config', 'node_modules/pkg', 'back\\slash', 'a b#%?'])(
    'the root %s',
    async (name) => {
      const dir = `${folder({ [`${name}/sub/a.json`]: '1' })}/${name}`
      const { node } = await live(dir)
      expect(node('sub/a.json').data).toBe(1)
      write(dir, { 'sub/a.json': '2' })
      await expect.poll(() => node('sub/a.json').data).toBe(2)
    },
  )

  test('a root may be spelled in any way', async () => {
    const base = folder({ 'dir/a.json': '1' })
    fs.symlinkSync('dir', `${base}/link`)
    const url = pathToFileURL(`${base}/dir`)
    for (const root of [`${base}/./dir/`, `${base}/link`, url, url.href]) {
      expect(selectNode((await load(root)).getState(), 'a.json').data).toBe(1)
    }
    const source = `import { load } from 'contexter-store'
      process.chdir(${JSON.stringify(`${base}/dir`)})
      console.log(JSON.stringify([...(await load('.')).getState().files.keys()]))`
    expect(await script(source)).toEqual([`${base}/dir`, `${base}/dir/a.json`])
  })

  test('any name is a key of its own', async () => {
    const names = [
      '__proto__/x.json',
      'a/x.json',
      'a.json',
      'a.yml',
      'b\\c.json',
      'constructor/x.json',
      'example.com.json',
      'kind/x.json',
      'path/x.json',
      'q #%?.json',
      '你好.json',
    ]
    const dir = folder(Object.fromEntries(names.map((name) => [name, '1'])))
    const { store, node } = await live(dir)
    const context = selectContext(store.getState())
    expect(paths(context.datafiles)).toEqual(names.map((name) => `/${name}`))
    expect(isFile(context.dir)).toBe(false)
    expect(Object.keys(context.dir.__proto__)).toEqual(['x.json'])
    expect(node('toString')).toBeUndefined()
    write(dir, Object.fromEntries(names.map((name) => [name, '2'])))
    await expect.poll(() => names.map((name) => node(name).data)).toEqual(names.map(() => 2))
  })

  test('children come in natural order', async () => {
    const names = [
      '01.json',
      '1.json',
      '2.json',
      '10.json',
      'A.json',
      'a.json',
      'a2.json',
      'a10.json',
      'B.json',
      'é.json',
    ]
    const store = await load(folder(Object.fromEntries(names.toReversed().map((name) => [name, '1']))))
    expect(selectChildren(store.getState(), '/').map((file) => file.path.base)).toEqual(names)
  })
})

describe('listeners', () => {
  test('one that throws is reported, and stops neither the others nor ingestion', async () => {
    const dir = folder({ 'a.json': '1' })
    const { store, node } = await live(dir)
    const errors = new Set()
    const seen = []
    store.on('error', (error) => errors.add(error.message))
    store.subscribe(() => expect.unreachable('in subscribe'))
    store.on('updating', async () => expect.unreachable('in updating'))
    store.on('updating', (file, previous) => seen.push([previous.data, file.data, node('a.json').data]))
    write(dir, { 'a.json': '2' })
    await expect.poll(() => errors.size).toBe(2)
    expect(seen[0]).toEqual([1, 2, 2])
    write(dir, { 'a.json': '3' })
    await expect.poll(() => node('a.json').data).toBe(3)
  })

  test('without an error listener, it is a process warning', async () => {
    const source = `import { load } from 'contexter-store'
      process.on('warning', (warning) => console.log(JSON.stringify(warning.message)))
      const store = await load(${JSON.stringify(folder())})
      store.subscribe(() => { throw new Error('mine') })
      store.setUi('/', { open: true })`
    expect(await script(source)).toBe('mine')
  })
})
