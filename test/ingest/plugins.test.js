import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { load, selectContext, selectErrors, selectFiles, selectNode } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, live, many, parsed, paths, write } from '../support/folders.js'
import { plugin } from '../support/plugins.js'

test("priority decides; on a tie the user's plugin goes first", async () => {
  const says = (data, priority) => plugin({ watchExtensions: ['json'], priority, parse: () => ({ data }) })
  const winner = async (...plugins) => (await parsed('a.JSON', '"built-in"', { plugins })).data
  expect(await winner(says('mine'))).toBe('mine')
  expect(await winner(says('low', -1))).toBe('built-in')
  expect(await winner(says('a', 1), says('b', 2))).toBe('b')
})

test('check chooses files, and a custom filetype gets an array', async () => {
  const plugins = [
    plugin({
      filetype: 'person',
      check: (path) => path.dir === '/people',
      parse: async ({ text }) => ({ data: text() }),
    }),
    plugin(),
  ]
  const state = (
    await load(folder({ 'people/a': 'A', 'b.txt': '' }), { plugins, filetypes: { person: 'people' } })
  ).getState()
  expect(selectContext(state)).toMatchObject({ people: [{ data: 'A' }], notes: [{ type: 'note' }] })
  expect(selectFiles(state, 'person')).toBe(selectContext(state).people)
})

test.each([['unknown'], ['collection'], ['x', { x: 'dir' }], ['x', { x: 'pages' }]])(
  'the filetype %s %o is refused',
  async (filetype, filetypes) => {
    await expect(load('.', { plugins: [plugin({ filetype })], filetypes })).rejects.toThrow(`"${filetype}"`)
  },
)

test('onFileData may edit or replace, and its failure costs one file', async () => {
  const onFileData = (data, { path }) => ({ a: () => void (data.n = 2), b: async () => 'new' })[path.name]()
  const { dir } = selectContext(
    (await load(folder({ 'a.json': '{}', 'b.json': '1', 'c.json': '1' }), { onFileData })).getState(),
  )
  expect(dir['a.json'].data).toEqual({ n: 2 })
  expect(dir['b.json'].data).toBe('new')
  expect(dir['c.json'].error.message).toMatch(/^onFileData failed/)
})

test('one that throws, rejects, hangs or talks nonsense costs only its own file', async () => {
  const ways = {
    throws: () => expect.unreachable('thrown'),
    rejects: () => Promise.reject(Object.assign(new Error('rejected'), { line: 3 })),
    hangs: () => new Promise(() => {}),
    babbles: () => 'text',
    loops: (data = {}) => ({ data: Object.assign(data, { data }) }),
    works: () => ({ data: 1 }),
  }
  const dir = folder({
    ...many(300, (i) => [`many/${i}/hangs.txt`, '']),
    ...Object.fromEntries(Object.keys(ways).map((name) => [`${name}.txt`, ''])),
  })
  const state = (
    await load(dir, {
      plugins: [plugin({ parse: ({ path }) => ways[path.name]() })],
      limits: { parseMs: 400 },
    })
  ).getState()
  expect(paths(selectContext(state).notes)).toEqual(['/works.txt'])
  expect(selectNode(state, 'rejects.txt').error).toEqual({
    code: 'PLUGIN',
    message: 'The plugin "test" failed: rejected',
    line: 3,
  })
  expect(selectNode(state, 'hangs.txt').error.message).toContain('limits.parseMs')
  expect(selectErrors(state)).toHaveLength(305)
})

test('a plugin that takes its files in turn is not out of time, and an overdue result still counts', async () => {
  let queue = Promise.resolve()
  const inTurn = () => (queue = queue.then(() => setTimeout(20, { data: 1 })))
  const dir = folder(many(60, (i) => [`${i}.txt`, '']))
  expect(
    selectErrors(
      (await load(dir, { plugins: [plugin({ parse: inTurn })], limits: { parseMs: 600 } })).getState(),
    ),
  ).toEqual([])

  let finish
  const parse = () => new Promise((resolve) => (finish = resolve))
  const store = await load(folder({ 'a.txt': '' }), {
    plugins: [plugin({ parse })],
    limits: { parseMs: 1 },
  })
  finish({ data: 'late' })
  await expect.poll(() => selectNode(store.getState(), 'a.txt').data).toBe('late')
})

test('a file that changes faster than it parses does not hold up the others', async () => {
  const dir = folder({ 'a.txt': '', 'b.json': '1' })
  let isBusy = true
  const parse = () => (isBusy && write(dir, { 'a.txt': `${Math.random()}` }), setTimeout(200, { data: 1 }))
  expect((await live(dir, { plugins: [plugin({ parse })] })).node('b.json').data).toBe(1)
  isBusy = false
})

test('a slow parse of an old version overwrites nothing, and revives nothing', async () => {
  const dir = folder({ 'a.txt': 'first', 'b.txt': 'first' })
  const slow = []
  const parse = ({ text }) =>
    text() === 'slow' ? new Promise((resolve) => slow.push(resolve)) : { data: text() }
  const { store, node } = await live(dir, { plugins: [plugin({ parse })] })
  write(dir, { 'a.txt': 'slow', 'b.txt': 'slow' })
  await expect.poll(() => slow.length).toBeGreaterThan(1)
  write(dir, { 'a.txt': 'last' })
  fs.rmSync(`${dir}/b.txt`)
  await expect.poll(() => [node('a.txt').data, node('b.txt')]).toEqual(['last', undefined])
  for (const resolve of slow) resolve({ data: 'slow' })
  await store.refresh()
  expect(node('a.txt').data).toBe('last')
  expect(node('b.txt')).toBeUndefined()
})

test('a file does not time out because other work has blocked the thread', async () => {
  const turn = () => new Promise((resolve) => setImmediate(resolve))
  async function parse({ path }) {
    await turn()
    if (path.name === 'a') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200)
    await turn()
    await turn()
    return { data: 1 }
  }
  const options = { plugins: [plugin({ parse })], limits: { parseMs: 1000 } }
  expect(selectErrors((await load(folder({ 'a.txt': '', 'b.txt': '' }), options)).getState())).toEqual([])
})
