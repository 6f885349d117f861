import fs from 'node:fs'
import {
  defineSource,
  fromFiles,
  load,
  selectErrors,
  selectFiles,
  selectNode,
  selectWarnings,
  watch,
} from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { folder, live, paths, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'
import { seeded } from '../support/random.js'

/** A store with one source at `/p`. A test sets `source.values`, and pushes through `source.context`. */
async function open(values, files = {}, options = {}) {
  const source = { values }
  const own = defineSource({
    path: options.path ?? '/p',
    load: (context) => (typeof source.values === 'function' ? source.values(context) : source.values),
    watch: (context) => ((source.context = context), () => (source.hasStopped = true)),
    timeoutMs: options.timeoutMs,
  })
  const dir = folder(files)
  const opened = await live(dir, { ...options.store, sources: [own] })
  const errors = () =>
    selectErrors(opened.store.getState()).map(({ path, code, message }) => `${path} ${code} ${message}`)
  return { ...opened, dir, source, errors }
}

test('text and bytes are parsed by their names, and any other value is data', async () => {
  const { node } = await open({
    'a.md': '---\nn: 1\n---\nA',
    'i.png': png(2, 3),
    'x/b': { at: new Date(0) },
    'c.json': null,
  })
  expect(['a.md', 'i.png', 'x/b', 'c.json'].map((name) => node(`p/${name}`))).toMatchObject([
    { type: 'page', data: { n: 1 }, content: 'A' },
    { type: 'image', data: { dimensions: { width: 2, height: 3 } } },
    { type: 'datafile', data: { at: new Date(0) } },
    { type: 'datafile', data: null },
  ])
})

test("the source's own objects are neither frozen nor shared", async () => {
  const row = { tags: ['a'] }
  const { node } = await open({ 'a.json': row })
  row.tags.push('b')
  expect(node('p/a.json').data).toEqual({ tags: ['a'] })
})

test('schemas and the filter apply', async () => {
  const store = {
    schemas: { 'p/*': z.object({ n: z.number().default(5) }) },
    filter: ({ data }) => data?.n !== 0,
  }
  const opened = await open({ 'a.json': {}, 'b.json': { n: 0 }, 'c.json': { n: 'x' } }, {}, { store })
  expect(paths(selectFiles(opened.store.getState(), 'datafile'))).toEqual(['/p/a.json'])
  expect(opened.errors()).toEqual([expect.stringMatching(/^\/p\/c.json SCHEMA/)])
  expect(selectWarnings(opened.store.getState())).toEqual([])
})

test('its pages have URLs, links and search', async () => {
  const { store } = await open(
    { 'b.md': '# Tides' },
    { 'a.md': '[b](p/b.md)' },
    { store: { route: true, search: true } },
  )
  expect(await store.render('a.md')).toContain('href="/p/b"')
  expect(await store.search('tides')).toMatchObject([{ url: '/p/b' }])
})

test('its records cannot be written', async () => {
  const { store } = await open({ 'a.json': 1 })
  await expect(store.write('p/a.json', '2', { overwrite: true })).rejects.toMatchObject({ code: 'FORBIDDEN' })
})

test('a refresh removes what has gone, and keeps the record of an equal value', async () => {
  const { store, source, node, events } = await open({ 'a.json': { n: 1 }, 'b.md': 'B', 'c.json': 1 })
  const [a, b] = [node('p/a.json'), node('p/b.md')]
  source.values = { 'a.json': { n: 1 }, 'b.md': 'B' }
  await store.refresh()
  expect(node('p/a.json')).toBe(a)
  expect(node('p/b.md')).toBe(b)
  expect(events).toEqual(['deleting /p/c.json'])
})

test('calls of set and remove in one tick are one commit', async () => {
  const { store, source, node } = await open({ 'a.json': 1 })
  let commits = 0
  store.subscribe(() => commits++)
  source.context.remove('a.json')
  for (const name of ['b.json', 'c.yml', 'd.md']) source.context.set(name, '1')
  await expect.poll(() => node('p/d.md')).toBeDefined()
  expect(commits).toBe(1)
})

test('a slow load overwrites no later set, and brings back no later removal', async () => {
  const { store, source, node } = await open({ 'a.json': 1, 'b.json': 1 })
  source.values = async () => {
    source.context.set('a.json', 3)
    source.context.set('new.json', 3)
    source.context.remove('b.json')
    await expect.poll(() => node('p/a.json').data).toBe(3)
    return { 'a.json': 2, 'b.json': 2, 'c.json': 2 }
  }
  await store.refresh()
  expect(Object.entries(node('p')).map(([name, { data }]) => `${name} ${data}`)).toEqual([
    'a.json 3',
    'c.json 2',
    'new.json 3',
  ])
})

test.each([
  ['throws', () => Promise.reject(new Error('no route to host')), 'no route to host'],
  ['hangs', () => new Promise(() => {}), 'has not answered within 2000 ms'],
  ['gives a list', () => [1], 'must give an object'],
])(
  'a load that %s is one error, until it works again, and the records stay',
  async (_name, values, cause) => {
    const { store, source, node, errors } = await open({ 'a.json': 1 }, {}, { timeoutMs: 2000 })
    const record = node('p/a.json')
    source.values = values
    await store.refresh()
    expect(errors()).toEqual([expect.stringMatching(`^/p SOURCE .*${cause}`)])
    expect(node('p/a.json')).toBe(record)
    source.values = { 'a.json': 1 }
    await store.refresh()
    expect(errors()).toEqual([])
  },
)

test('while one source hangs, the files and the other sources are shown', async () => {
  const sources = [
    { path: '/', load: () => new Promise(() => {}) },
    { path: '/', load: () => ({ 'b.json': 2 }) },
  ]
  const store = watch(folder({ 'a.json': '1' }), { sources })
  onTestFinished(() => store.close())
  await expect.poll(() => paths(selectFiles(store.getState(), 'datafile'))).toEqual(['/a.json', '/b.json'])
})

const circular = {}
circular.self = circular

test.each([
  ['../a.json', 1, '^/p SOURCE .*"../a.json"'],
  ['', 1, '^/p SOURCE .*""'],
  ['a.json', undefined, '^/p/a.json SOURCE The value is undefined'],
  ['a.json', { id: [1n] }, '^/p/a.json SOURCE The field "id.0" is a bigint'],
  ['a.json', circular, '^/p/a.json SOURCE The field "self" contains itself'],
  ['a.json', new Error('It is locked.'), '^/p/a.json SOURCE It is locked'],
  ['a.json', '{', '^/p/a.json PARSE'],
  ['a.xyz', 'text', '^/p/a.xyz SOURCE No plugin'],
  ['good.json/a.json', 1, '^/p/good.json/a.json SOURCE .*is a file'],
])('the name %j with the value %o is an error, and costs no other record', async (name, value, error) => {
  const { node, errors } = await open({ [name]: value, 'good.json': 1 })
  expect(errors()).toEqual([expect.stringMatching(error)])
  expect(node('p/good.json').data).toBe(1)
})

test('a warning belongs to one value', async () => {
  const { store, source } = await open(({ warn }) => (warn('a.json', 'It is stale.'), { 'a.json': 1 }))
  expect(selectWarnings(store.getState())).toEqual([
    { path: '/p/a.json', code: 'SOURCE', message: 'It is stale.' },
  ])
  source.context.set('a.json', 1)
  await expect.poll(() => selectWarnings(store.getState())).toEqual([])
})

test('a watch that throws is an error, and the source is still loaded', async () => {
  const source = {
    path: '/',
    load: () => ({ 'a.json': 1 }),
    watch: () => Promise.reject(new Error('refused')),
  }
  const { store, node } = await live(folder(), { sources: [source] })
  expect(selectErrors(store.getState())).toMatchObject([
    { path: '/', message: expect.stringContaining('refused') },
  ])
  expect(node('a.json').data).toBe(1)
})

test('a refresh starts a watch that has thrown again, and not one that runs', async () => {
  let calls = 0
  const watch = () => (calls++ === 0 ? Promise.reject(new Error('refused')) : undefined)
  const store = await fromFiles({}, { sources: [{ path: '/', load: () => ({}), watch }] })
  onTestFinished(store.close)
  await store.refresh()
  await store.refresh()
  expect(calls).toBe(2)
})

test('a watch that starts after its time limit loses its error', async () => {
  let start
  const watch = () => new Promise((resolve) => (start = resolve))
  const store = await fromFiles({}, { sources: [{ path: '/', load: () => ({}), watch, timeoutMs: 1 }] })
  onTestFinished(store.close)
  start()
  await expect.poll(() => selectErrors(store.getState())).toEqual([])
})

test('closing stops the watch', async () => {
  const { store, source } = await open({})
  await store.close()
  await expect.poll(() => source.hasStopped).toBe(true)
})

test('load never calls watch', async () => {
  let calls = 0
  await load(folder(), { sources: [{ path: '/', load: () => ({}), watch: () => void calls++ }] })
  expect(calls).toBe(0)
})

test('a mirror gets its records, its bytes and its failure', async () => {
  const { store, source } = await open({ 'a.json': { n: 1 } })
  const { url } = await listen(createHandler(store))
  const { mirror } = mirrorOf(url)
  source.values = () => Promise.reject(new Error('down'))
  await mirror.ready.then(mirror.refresh)
  expect(selectNode(mirror.getState(), 'p/a.json').data).toEqual({ n: 1 })
  expect(await (await fetch(`${url}/files/p/a.json`)).text()).toBe('{"n":1}')
  expect(selectErrors(mirror.getState())).toMatchObject([{ path: '/p', code: 'SOURCE' }])
})

test('a wrong source is refused at once', async () => {
  await expect(fromFiles({}, { sources: [{ path: '../x', load() {} }] })).rejects.toThrow('"sources.0.path"')
})

test.each([1, 2, 3, 4])(
  'after random changes to a source and to the disk, the store equals a naive merge (seed %i)',
  async (seed) => {
    const random = seeded(seed)
    const NAMES = ['a.json', 'b.json', 'a.json/c.json', 'd/e.json', 'd/f.json']
    const [pushed, onDisk] = [new Map(), new Map()]
    const isAbove = (a, b) => b.startsWith(`${a}/`)
    const collides = (a, b) => a === b || isAbove(a, b) || isAbove(b, a)
    const { store, source, dir } = await open(() => pushed, {}, { path: '/', store: { settleMs: 5 } })
    for (let step = 0; step < 120; step++) {
      const [name, choice] = [random.pick(NAMES), random.below(5)]
      if (choice < 2) {
        pushed.set(name, step)
        if (choice === 0) source.context.set(name, step)
      } else if (choice === 2) {
        pushed.delete(name)
        if (random.chance(0.5)) source.context.remove(name)
      } else {
        for (const other of onDisk.keys()) {
          if (!collides(name, other)) continue
          onDisk.delete(other)
          fs.rmSync(`${dir}/${other.startsWith('a.json') ? 'a.json' : other}`, { recursive: true })
        }
        if (choice === 3) {
          onDisk.set(name, -step)
          write(dir, { [name]: `${-step}` })
        }
      }
      if (random.chance(0.5)) continue
      await store.refresh()
      const isFree = (one) =>
        ![...onDisk.keys()].some((other) => collides(one, other)) &&
        ![...pushed.keys()].some((other) => isAbove(other, one))
      const expected = [...onDisk, ...[...pushed].filter(([one]) => isFree(one))].map(
        ([one, value]) => `/${one} ${value}`,
      )
      const shown = selectFiles(store.getState(), 'datafile').map(
        ({ path, data }) => `${path.relative} ${data}`,
      )
      expect(shown.sort(), `step ${step}`).toEqual(expected.sort())
      expect(selectErrors(store.getState()).length > 0, `step ${step}`).toBe(
        ![...pushed.keys()].every(isFree),
      )
    }
  },
)
