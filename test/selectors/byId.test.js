import { fromFiles, load, selectErrors, selectNode, selectWarnings } from 'contexter-store'
import { jsonSchema, referencedBy, references } from 'contexter-store/plugins'
import { createHandler } from 'contexter-store/server'
import { describe, expect, test, vi } from 'vitest'
import { folder, paths } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { cli, listen } from '../support/processes.js'

const FILES = {
  'people/x/ann.yml': 'id: p1\nname: Ann',
  'people/bo.yml': 'id: 2\nname: Bo',
  'committees/a.yml':
    'members: [{ person_id: p1 }, { name: Guest }, { person_id: null }, { person_id: "2" }]',
  'committees/b.yml': 'members: [{ person_id: 2 }]',
}
const people = references('members.person_id', { in: 'people/**', by: 'id' })
const relations = {
  datafile: { people, committees: referencedBy('members.person_id', { from: 'committees', by: 'id' }) },
}
const node = (store, path) => selectNode(store.getState(), path)
const errorsOf = (store) =>
  selectErrors(store.getState()).map(({ path, code, message }) => `${path} ${code} ${message}`)

test('ids through a list give their targets in place, and an absent or null id is no error', async () => {
  const store = await fromFiles(FILES, { relations })
  expect(node(store, '/committees/a.yml').people).toEqual([
    { id: 'p1', name: 'Ann' },
    undefined,
    null,
    { id: 2, name: 'Bo' },
  ])
  expect(errorsOf(store)).toEqual([])
})

test('an id that no file has is an error', async () => {
  const store = await fromFiles(FILES, { relations })
  await store.remove('/people/x/ann.yml')
  expect(errorsOf(store)).toEqual([
    '/committees/a.yml REFERENCE The field "members.person_id" refers to "p1", but no file in people/** has that id.',
  ])
})

test('an id finds its row in a table', async () => {
  const store = await fromFiles(
    { 'p.csv': 'id,name\n1,Ann\n2,Bo', 'a.yml': 'who: 2' },
    { relations: { datafile: { who: references('who', { in: '/p.csv', by: 'id' }) } } },
  )
  expect(node(store, '/a.yml').who).toEqual({ id: '2', name: 'Bo' })
})

test('referencedBy lists the files that refer, and follows edits', async () => {
  const store = await fromFiles(FILES, { relations })
  expect(paths(node(store, '/people/bo.yml').committees)).toEqual(['/committees/a.yml', '/committees/b.yml'])
  await store.edit('/committees/a.yml', ({ data }) => void data.members.pop())
  expect(paths(node(store, '/people/bo.yml').committees)).toEqual(['/committees/b.yml'])
})

test('editing one target reruns only the relations that refer to it', async () => {
  const ran = []
  const store = await fromFiles(FILES, {
    relations: { datafile: { people: (file, query) => (ran.push(file.path.name), people(file, query)) } },
  })
  node(store, '/')
  ran.length = 0
  await store.edit('/people/x/ann.yml', ({ data }) => void (data.name = 'Anne'))
  node(store, '/')
  expect(ran.sort()).toEqual(['a', 'ann'])
})

test('a lazy mirror loads the targets that an id needs', async () => {
  const { url } = await listen(createHandler(await fromFiles(FILES)))
  const { mirror } = mirrorOf(url, { lazy: true, relations })
  await mirror.preload('/committees/b.yml')
  expect(node(mirror, '/committees/b.yml').people).toEqual([{ id: 2, name: 'Bo' }])
})

test('a move rewrites paths through a list, and leaves ids alone', async () => {
  const files = { ...FILES, 'c.yml': 'members: [{ file: people/bo.yml, person_id: 2 }]' }
  const store = await fromFiles(files, {
    relations: { datafile: { people, files: references('members.file') } },
  })
  await store.move('/people/bo.yml', '/people/b.yml', { updateLinks: true })
  expect(node(store, '/c.yml').data.members).toEqual([{ file: 'people/b.yml', person_id: 2 }])
})

test('an option that is not known gives a warning', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementationOnce(() => {})
  references('a', { key: 'id' })
  expect(String(warn.mock.calls[0][0])).toContain('references has no option "key"')
})

test.each(['people/**', 'people', 'datafiles'])(
  'relations under "%s", which is no filetype, give a warning',
  async (key) => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementationOnce(() => {})
    await fromFiles(FILES, { relations: { [key]: { people } } })
    expect(String(warn.mock.lastCall[0])).toContain(`"relations.${key}" applies to no file`)
  },
)

test('an empty cell refers to nothing, and is no error', async () => {
  const datafile = { boss: references('boss', { by: 'id' }) }
  expect(errorsOf(await fromFiles({ 'p.csv': 'id,boss\n1,\n2,1' }, { relations: { datafile } }))).toEqual([])
})

test('a glob without "by" is an error that names that option', async () => {
  const datafile = { people: references('members.person_id', { in: 'people/**' }) }
  expect(errorsOf(await fromFiles(FILES, { relations: { datafile } }))[0]).toContain('needs the option "by"')
})

test.each([
  () => references('a', { in: ['x', 'y'], by: 'id' }),
  () => referencedBy('a', { from: ['x', 'y'], by: 'id' }),
])('a list in place of a folder is refused in words: %s', (make) => {
  expect(make).toThrow('must be one folder or glob')
})

const unique = { 'people/**': ['id', 'name'] }

test('a repeated value is an error for each file, until one changes', async () => {
  const store = await fromFiles({ ...FILES, 'people/c.yml': 'id: p1' }, { unique })
  expect(errorsOf(store)).toEqual([
    '/people/c.yml DUPLICATE The id "p1" must be unique, but is also in /people/x/ann.yml.',
    '/people/x/ann.yml DUPLICATE The id "p1" must be unique, but is also in /people/c.yml.',
  ])
  await store.edit('/people/c.yml', ({ data }) => void (data.name = 'Still repeated'))
  await store.edit('/people/c.yml', ({ data }) => void (data.id = 'p3'))
  expect(errorsOf(store)).toEqual([])
})

test.each([
  ['an edit', (store) => store.edit('/people/bo.yml', ({ data }) => void (data.name = 'Ann'))],
  ['a new text', (store) => store.write('/people/c.yml', 'id: p1')],
  ['a move', (store) => store.move('/old', '/people/old')],
  ['a transaction', (store) => store.transaction((tx) => tx.move('/old', '/people/old'))],
  ['a dry run', (store) => store.transaction((tx) => tx.write('/people/c.yml', 'id: p1'), { dryRun: true })],
])('%s that would repeat a value is refused', async (_, change) => {
  const store = await load(folder({ ...FILES, 'old/a.yml': 'id: p1' }), { unique })
  await expect(change(store)).rejects.toMatchObject({
    code: 'DUPLICATE',
    message: expect.stringContaining('/people/x/ann.yml has it'),
  })
  expect(errorsOf(store)).toEqual([])
})

test('of two writes at once with one new id, one is refused', async () => {
  const store = await load(folder(FILES), { unique })
  const results = await Promise.allSettled(
    ['c', 'd'].map((name) => store.write(`/people/${name}.yml`, 'id: new')),
  )
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
})

test('a transaction can swap two ids', async () => {
  const store = await load(folder(FILES), { unique })
  await store.transaction(async (tx) => {
    await tx.edit('/people/bo.yml', ({ data }) => void (data.id = 'p1'))
    await tx.edit('/people/x/ann.yml', ({ data }) => void (data.id = 2))
  })
  expect(node(store, '/people/bo.yml').data.id).toBe('p1')
})

test('check reports a repeated value', async () => {
  const cwd = folder({
    'd/a.yml': 'id: 1',
    'd/b.yml': 'id: 1',
    'contexter.config.mjs': "export default { unique: { '*': 'id' } }",
  })
  expect(await cli(['check', 'd'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('d/a.yml: The id "1" must be unique'),
  })
})

test('the rows of one table must be unique too', async () => {
  const store = await fromFiles({ 'p.csv': 'id,n\n1,A\n1,B\n,C\n,D' }, { unique: { 'p.csv': 'id' } })
  expect(errorsOf(store)).toEqual(['/p.csv DUPLICATE The id "1" must be unique, but several rows have it.'])
})

describe.each([
  ['alone', (store, from, to) => store.move(from, to)],
  ['in a transaction', (store, from, to) => store.transaction((tx) => tx.move(from, to))],
])('a move %s goes by what a file is at its new path', (_, move) => {
  const options = {
    unique,
    schemas: { 'inbox/**': jsonSchema({ required: ['sender'] }) },
    filter: ({ path }) => !path.relative.includes('drafts'),
  }

  test.each([
    ['old/c.txt', 'old/c.txt', 'people/c.yml'],
    ['inbox/c.yml', 'inbox/c.yml', 'people/c.yml'],
    ['drafts/new/c.yml', 'drafts/new', 'people/new'],
  ])('%s, whose id was not counted, is refused', async (name, from, to) => {
    const store = await fromFiles({ ...FILES, [name]: 'id: p1' }, options)
    await expect(move(store, from, to)).rejects.toMatchObject({ code: 'DUPLICATE' })
  })

  test('one that the filter leaves out there is allowed', async () => {
    const store = await fromFiles({ ...FILES, 'c.yml': 'id: p1' }, options)
    await move(store, 'c.yml', 'people/drafts/c.yml')
    expect(node(store, '/c.yml')).toBeUndefined()
  })
})

test('a unique key path is a warning for as long as no file has it', async () => {
  const store = await fromFiles(FILES, { unique: { 'people/**': ['id', 'mail'] } })
  const messages = () => selectWarnings(store.getState()).map(({ message }) => message)
  expect(messages()).toEqual([expect.stringContaining('checks nothing with "mail"')])
  await store.write('/people/c.yml', 'mail: c@example.com')
  expect(messages()).toEqual([])
})
