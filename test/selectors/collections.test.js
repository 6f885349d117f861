import { load, selectCollection, selectContext, selectErrors, selectNeighbours } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'

const page = (fields) => `---\n${fields}\n---\n`
const names = (files) => files.map((file) => file.path.name).join(' ')

async function order(values, options) {
  const dir = folder(
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [
        `${name}.md`,
        page(value === undefined ? '' : `by: {key: ${value}}`),
      ]),
    ),
  )
  const collections = { all: { pattern: '*.md', sortBy: 'by.key', ...options } }
  return names(selectContext((await load(dir, { collections })).getState()).collections.all)
}

test.each([
  [{ a: 10, b: 9, c: -1.5 }, {}, 'c b a'],
  [{ a: 'banana', b: 'Zoo', c: 'Cherry', d: 7 }, {}, 'd c b a'],
  [{ a: '2024-01-01T23:00:00-05:00', b: '2024-01-02', c: '2024-01-02 01:00' }, {}, 'b c a'],
  [{ a: undefined, b: 2, c: 1, d: 1 }, {}, 'c d b a'],
  [{ a: undefined, b: 2, c: 1, d: 1 }, { reverse: true }, 'b d c a'],
  [
    { a: 1, b: 2, c: 3, d: 4 },
    { reverse: true, filterBy: (file) => file.data.by.key !== 3, limit: 2 },
    'd b',
  ],
  [{ a: 'xx', b: 'x', c: 'xxx' }, { sortBy: (x, y) => y.data.by.key.length - x.data.by.key.length }, 'c a b'],
])('%o with %o', async (values, options, expected) => expect(await order(values, options)).toBe(expected))

test('files join by their data, once; metadata and neighbours stay live; outsiders change nothing', async () => {
  const dir = folder({
    'news/a.md': page('collection: [news, news, __proto__]'),
    'b.md': page('collection: news'),
    'meta.yml': 'title: One',
    'c.md': '',
  })
  const store = await load(dir, {
    collections: { news: { pattern: 'news/*', metadata: 'meta.yml' }, none: { metadata: { a: 1 } } },
  })
  const news = () => selectCollection(store.getState(), 'news')
  const first = news()
  expect(names(first)).toBe('b a')
  expect(first.metadata).toEqual({ title: 'One' })
  expect(Object.keys(selectContext(store.getState()).collections)).toEqual(['__proto__', 'news', 'none'])
  expect(selectCollection(store.getState(), 'none').metadata).toEqual({ a: 1 })
  expect(selectNeighbours(store.getState(), 'news', 'b.md')).toEqual({
    previous: undefined,
    next: first[1],
  })

  write(dir, { 'c.md': 'changed' })
  await store.refresh()
  expect(news()).toBe(first)
  write(dir, { 'meta.yml': 'title: Two', 'news/a.md': '' })
  await store.refresh()
  expect(news().metadata).toEqual({ title: 'Two' })
  expect(Object.keys(selectContext(store.getState()).collections)).toEqual(['news', 'none'])
})

test('a pattern that throws costs one file', async () => {
  const collections = { x: { pattern: (path) => path.match(/a/)[0] } }
  const state = (await load(folder({ 'a.md': '', 'b.md': '' }), { collections })).getState()
  expect(names(selectCollection(state, 'x'))).toBe('a')
  expect(selectErrors(state)[0].path).toBe('/b.md')
})

test('a failing callback and missing metadata are reported', async () => {
  const collections = {
    x: { pattern: '*', filterBy: (file) => file.data.tags.length, metadata: 'gone.yml' },
  }
  const state = (await load(folder({ 'a.md': page('tags: [1]'), 'b.md': '' }), { collections })).getState()
  expect(names(selectCollection(state, 'x'))).toBe('a')
  expect(selectErrors(state).map(({ path, code }) => `${path} ${code}`)).toEqual([
    '/b.md COLLECTION',
    '/gone.yml COLLECTION',
  ])
})
