import { fromFiles, load, runQuery, selectCollection, selectQuery } from 'contexter-store'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, paths } from '../support/folders.js'
import { cli } from '../support/processes.js'

const json = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, data]) => [`${name}.json`, JSON.stringify(data)]))
const names = ({ files }) => files.map(({ path }) => path.name).join(' ')
const ask = async (values, query, options) =>
  selectQuery((await fromFiles(json(values), options)).getState(), query)

test.each([
  [{ limt: 1 }, '"limt" is not known'],
  [{ limit: -1 }, '"limit" must be a whole number'],
  [{ from: 5 }, '"from" must be a glob'],
  [{ sortBy: [{ reverse: true }] }, '"sortBy.key" must be'],
  [{ sortBy: { key: 'a', as: 'money' } }, '"sortBy.as" must be'],
  [{ where: { a: { $regex: 'x' } } }, '"where.a.$regex" is not an operator'],
  [{ where: { $where: 'true' } }, '"where.$where" is not a key path'],
  [{ where: { a: /x/ } }, '"a" must be JSON. To find text, use $contains'],
  [{ where: { a: () => true } }, '"a" must be JSON'],
  [{ where: { $or: [{ a: { $in: 1 } }] } }, '"where.$or.0.a.$in" must be a list'],
  [
    {
      where: Array(20)
        .fill()
        .reduce((inner) => ({ $and: [inner] }), {}),
    },
    'nested more than 16',
  ],
])('the malformed query %j is an error that names the part', async (query, message) => {
  await expect(ask({}, query)).rejects.toThrow(message)
})

test.each([
  [{ $gte: '1980' }, 'b'],
  [{ $lte: '1979-12-31' }, 'a'],
  ['1980-01-01', 'b'],
  [{ $lt: new Date('1980-01-01') }, 'a'],
])('a Date that a schema made compares with %j', async (born, found) => {
  const schemas = { '*': z.object({ born: z.coerce.date() }) }
  expect(
    names(
      await ask({ a: { born: '1979-12-31' }, b: { born: '1980-01-01' } }, { where: { born } }, { schemas }),
    ),
  ).toBe(found)
})

test('$contains finds text in any letter case, and as text', async () => {
  expect(
    names(await ask({ a: { n: ['x', 'ÉA.B'] }, b: { n: 'éaxb' } }, { where: { n: { $contains: 'éa.' } } })),
  ).toBe('a')
})

test('text looks in values at any depth, and not in keys', async () => {
  expect(
    names(await ask({ a: { x: [{ y: 'Year 2000' }] }, b: { 2000: 1 }, c: { n: 2000 } }, { text: '2000' })),
  ).toBe('a c')
})

test('a key path never reaches a prototype', async () => {
  expect(names(await ask({ a: {} }, { where: { constructor: { $exists: true } } }))).toBe('')
})

test.each([
  ['number', ['-28.78%', '-2.78%', '$950', '$1,850,000', 'n/a']],
  ['monthFirst', ['12/31/2016', '1/5/2018', '2/1/2018', '13/13/2018']],
  ['dayFirst', ['31.12.2016', '2.1.2018', '1.5.2018']],
  ['text', ['a2', 'A10', 'b']],
])('as: %s orders %j', async (as, values) => {
  const { files } = await ask({ ...values.toReversed().map((v) => ({ v })) }, { sortBy: { key: 'v', as } })
  expect(files.map(({ data }) => data.v)).toEqual(values)
})

test.each([
  [['0.10', '0.9.1', '0.2', undefined, '0.2']],
  [['2021-04-03', '03/04/2021', 'May 1, 2020', undefined, undefined]],
  [[10, '9', 'b', 'a', null]],
])('%j is ordered as in a collection, in both directions', async (values) => {
  const collections = {
    up: { pattern: '*', sortBy: 'v' },
    down: { pattern: '*', sortBy: 'v', reverse: true },
  }
  const state = (await fromFiles(json({ ...values.map((v) => ({ v })) }), { collections })).getState()
  for (const [name, { reverse }] of Object.entries(collections))
    expect(paths(selectQuery(state, { sortBy: 'v', reverse }).files)).toEqual(
      paths(selectCollection(state, name)),
    )
})

test('groups and keys count all matches, and a file once under each value', async () => {
  const values = { a: { t: ['x', 'x', 'y'] }, b: { t: 'y', u: 1 }, c: { t: null } }
  expect(await ask(values, { groupBy: 't', keys: true, limit: 0 })).toEqual({
    files: [],
    total: 3,
    groups: [
      { key: 'y', count: 2 },
      { key: 'x', count: 1 },
    ],
    keys: [
      { key: 't', count: 3 },
      { key: 'u', count: 1 },
    ],
  })
})

test('a result is the same object until it changes, even if an older state is asked in between', async () => {
  const store = await fromFiles(json({ a: { n: 1 }, b: { n: 2 } }))
  const select = (state = store.getState()) => selectQuery(state, { sortBy: 'n', limit: 1 })
  const old = store.getState()
  await store.edit('/a.json', ({ data }) => void (data.n = 0))
  const first = select()
  expect(select(old).files[0].data.n).toBe(1)
  await store.edit('/b.json', ({ data }) => void (data.n = 3))
  expect(select()).toBe(first)
})

test('after an edit, only the changed file is tested again', async () => {
  const read = []
  const onFileData = (data, { path }) =>
    Object.defineProperty(new (class {})(), 'n', { get: () => (read.push(path.name), data.n) })
  const dir = folder(json({ a: { n: 1 }, b: { n: 2 } }))
  const store = await load(dir, { onFileData })
  await runQuery(store, { where: { n: 2 } })
  await store.write('/a.json', '{"n": 20}', { overwrite: true })
  read.length = 0
  await runQuery(store, { where: { n: 2 } })
  expect(read).toEqual(['a'])
})

test('the files have their relations', async () => {
  const { files } = await ask(
    { a: {} },
    {},
    { relations: { datafile: { twice: ({ path }) => path.name.repeat(2) } } },
  )
  expect(files[0].twice).toBe('aa')
})

const PEOPLE = json({
  a: { name: '=1+1', n: -2, roles: [{ type: 'chair' }, { type: 'a,b' }] },
  b: { name: 'B\u001b[2J', n: 1 },
})

test.each([
  [
    ['--fields', 'name,n,roles.type', '--format', 'csv', '--limit', '1'],
    'path,name,n,roles.type\n/a.json,\'=1+1,-2,"chair, a,b"\n',
  ],
  [
    ['--fields', 'name', '--sort-by', 'n', '--reverse'],
    'path     name\n/b.json  B\\u001b[2J\n/a.json  =1+1\n',
  ],
  [['--fields', 'path', '--sort-by', 'x, n', '--reverse'], 'path\n/b.json\n/a.json\n'],
  [['--fields', 'path,n', '--sort-by', 'path,n', '--format', 'csv'], 'path,n\n/a.json,-2\n/b.json,1\n'],
  [['--group-by', 'roles.type', '--format', 'csv'], 'key,count\n"a,b",1\nchair,1\n'],
])('query %j prints text as text', async (flags, output) => {
  expect(await cli(['query', folder(PEOPLE), ...flags])).toMatchObject({ status: 0, stdout: output })
})

test('query --format json gives the path and the data', async () => {
  const { stdout } = await cli(['query', folder(PEOPLE), '--where', '{"n":1}', '--format', 'json'])
  expect(JSON.parse(stdout)).toEqual([{ path: '/b.json', data: JSON.parse(PEOPLE['b.json']) }])
})

test('query names a broken file, which it could not test', async () => {
  expect(await cli(['query', folder({ 'x.json': '{' })])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('x.json:1:2'),
  })
})

test.each([
  ['--where', '{n:1}'],
  ['--limit', 'ten'],
  ['--format', 'xml'],
])('query %s %s is a wrong call', async (flag, value) => {
  expect(await cli(['query', folder(PEOPLE), flag, value])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(flag.slice(2)),
  })
})

test('a Date compares with dates that are text, by time', async () => {
  const values = { a: { d: '2024-03-01' }, b: { d: '2024-02-29T23:30:00-05:00' }, c: { d: '2024-02-29' } }
  expect(names(await ask(values, { where: { d: { $gte: new Date('2024-03-01') } } }))).toBe('a b')
})

test('an operand that is undefined is left out', async () => {
  expect(names(await ask({ a: { d: 1 } }, { where: { d: { $gte: undefined } } }))).toBe('a')
})

test('from takes a folder', async () => {
  expect(names(await ask({ 'x/a': {}, b: {} }, { from: 'x' }))).toBe('a')
})

test('query names a key that no file has', async () => {
  expect((await cli(['query', folder(PEOPLE), '--sort-by', 'n:desc'])).stderr).toContain(
    'No file has "n:desc".',
  )
})

test.each([
  [['--where', '{"$or":[{"data.n":1}]}'], 'No file has "data.n".'],
  [['--group-by', 'n', '--limit', '1'], '--limit has no effect with --group-by.'],
])('query %j gives a hint', async (flags, hint) => {
  expect((await cli(['query', folder(PEOPLE), ...flags])).stderr).toContain(hint)
})
