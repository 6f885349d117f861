import { changesBetween, createIndex, load, selectNav, selectNavPosition, selectNode } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folder, paths } from '../support/folders.js'
import { listen } from '../support/processes.js'
import { seeded } from '../support/random.js'

const FILES = {
  'a.yml': 'tags: [sea, sky]',
  'b10.yml': 'tags: sea',
  'b2.yml': 'tags: [sea]',
  'c.yml': 'tags: [land]',
}
const byTag = createIndex((file) => file.data?.tags)
const touch = (store, path) => store.edit(path, ({ data }) => void (data.n = (data.n ?? 0) + 1))

test('an index gives the files with a key in path order', async () => {
  expect(paths(byTag((await load(folder(FILES))).getState(), 'sea'))).toEqual([
    '/a.yml',
    '/b2.yml',
    '/b10.yml',
  ])
})

test('its lists stay the same arrays until they change, also after a look at an old state', async () => {
  const store = await load(folder(FILES))
  const old = store.getState()
  await store.edit('a.yml', ({ data }) => void data.tags.push('new'))
  const [sea, keys] = [byTag(store.getState(), 'sea'), byTag.keys(store.getState())]
  expect(byTag(old, 'sea')).not.toBe(sea)
  expect(byTag.keys(old)).toEqual(['land', 'sea', 'sky'])
  await touch(store, 'c.yml')
  expect(byTag(store.getState(), 'sea')).toBe(sea)
  expect(byTag.keys(store.getState())).toBe(keys)
})

test('after an edit, only the changed file is asked for its keys', async () => {
  const asked = []
  const index = createIndex((file) => (asked.push(file.path.relative), file.data.tags))
  const store = await load(folder(FILES))
  index(store.getState(), 'sea')
  await touch(store, 'a.yml')
  index(store.getState(), 'sea')
  expect(asked.slice(4)).toEqual(['/a.yml'])
})

test('a relation runs again only for the key that it has looked up', async () => {
  const ran = []
  const related = (file, query) => (
    ran.push(file.path.relative),
    query.lookup(byTag, [file.data.tags].flat()[0])
  )
  const store = await load(folder(FILES), { relations: { datafile: { related } } })
  selectNode(store.getState(), 'a.yml')
  await touch(store, 'c.yml')
  selectNode(store.getState(), 'a.yml')
  expect(ran.slice(4)).toEqual(['/c.yml'])
})

test('a file on which the function throws is left out, with one warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const state = (await load(folder({ ...FILES, 'x.yml': '[', 'y.yml': '[' }))).getState()
  expect(createIndex((file) => file.data.tags)(state, 'sea')).toHaveLength(3)
  expect(warn.mock.calls.map(String)).toEqual([expect.stringMatching(/An index leaves out \/[xy]\.yml/)])
})

test("a lazy mirror loads the files whose keys a relation's index needs", async () => {
  const { url } = await listen(createHandler(await load(folder({ ...FILES, 'p.md': '' }))))
  const mirror = connect(url, {
    lazy: true,
    relations: { page: { sea: (_file, query) => query.lookup(byTag, 'sea') } },
  })
  onTestFinished(() => mirror.close())
  await mirror.preload('p.md')
  expect(paths(selectNode(mirror.getState(), 'p.md').sea)).toEqual(['/a.yml', '/b2.yml', '/b10.yml'])
})

test('changesBetween matches the records of two stores by their relative paths', async () => {
  const [first, second] = await Promise.all([load(folder({ 'a.yml': '1' })), load(folder({ 'a.yml': '2' }))])
  expect(
    changesBetween(first.getState(), second.getState()).find(({ path }) => path === '/a.yml'),
  ).toMatchObject({
    before: { data: 1 },
    after: { data: 2 },
  })
})

test('the neighbours of each page are those in the flattened navigation', async () => {
  const random = seeded(3)
  const somePath = () =>
    [
      ...Array.from({ length: random.below(4) }, () => random.pick(['a', 'b', 'c'])),
      random.pick(['index.md', 'x.md', 'y.md']),
    ].join('/')
  const files = Object.fromEntries(
    Array.from({ length: 40 }, () => [somePath(), `---\norder: ${random.below(3)}\n---\n`]),
  )
  const state = (await load(folder(files), { route: true })).getState()
  const flatten = (items, ancestors) =>
    items.flatMap((item) => [{ item, ancestors }, ...flatten(item.children, [...ancestors, item])])
  const pages = flatten(selectNav(state), []).filter(({ item }) => item.url)
  expect(pages.map(({ item }) => selectNavPosition(state, item.path))).toEqual(
    pages.map(({ ancestors }, i) => ({ ancestors, previous: pages[i - 1]?.item, next: pages[i + 1]?.item })),
  )
})
