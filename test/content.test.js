import fs from 'node:fs'
import { type } from 'arktype'
import {
  load,
  selectCollection,
  selectContext,
  selectErrors,
  selectNeighbours,
  selectNode,
} from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { pages, references } from 'contexter-store/plugins'
import { toSnapshot } from 'contexter-store/server'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { folder, parsed, write } from './support/folders.js'

const page = (fields) => `---\n${fields}\n---\n`
const names = (files) => files.map((file) => file.path.name).join(' ')

describe('collections', () => {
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
    [
      { a: 'xx', b: 'x', c: 'xxx' },
      { sortBy: (x, y) => y.data.by.key.length - x.data.by.key.length },
      'c a b',
    ],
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
    expect([names(first), first.metadata]).toEqual(['b a', { title: 'One' }])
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
    expect([names(selectCollection(state, 'x')), selectErrors(state)[0].path]).toEqual(['a', '/b.md'])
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
})

describe('references', () => {
  const relations = { page: { model: references('data') } }

  test('keep their shape, follow edits, and do not loop', async () => {
    const dir = folder({
      'sub/one.md': page('data: near.yml'),
      'sub/list.md': page("data:\n- ../top.json\n- /top.json\n- '!m.yml'\n- !m.yml"),
      'sub/map.md': page('data: {other: other.md}'),
      'sub/other.md': page('data: map.md'),
      'sub/near.yml': 'near',
      'top.json': '1',
      'models/m.yml': 'model',
    })
    const store = await load(dir, { relations })
    const models = () =>
      ['one', 'list', 'map'].map((name) => selectNode(store.getState(), `sub/${name}.md`).model)
    expect(models()).toEqual(['near', [1, 1, 'model', 'model'], { other: { data: 'map.md' } }])
    write(dir, { 'sub/near.yml': 'nearer' })
    await store.refresh()
    expect(models()[0]).toBe('nearer')
  })

  test('a missing or outside target is reported with the referring file, until it is there', async () => {
    const base = folder({
      'root/a.md': page('data: b.yml'),
      'root/c.md': page('data: ../secret.yml'),
      'secret.yml': '1',
    })
    const store = await load(`${base}/root`, { relations })
    expect(selectErrors(store.getState())).toEqual([
      { path: '/a.md', code: 'REFERENCE', message: expect.stringContaining('"b.yml", which does not exist') },
      { path: '/c.md', code: 'REFERENCE', message: expect.stringContaining('outside the root') },
    ])
    write(base, { 'root/b.yml': '1' })
    fs.rmSync(`${base}/root/c.md`)
    await store.refresh()
    expect(selectErrors(store.getState())).toEqual([])
  })
})

describe('page features', () => {
  test.each([
    ['a.md', '# One `x`\n## Two\n```\n# no\n```\n## Two\nThree\n=====\n'],
    [
      'a.html',
      '<H1>One <code>x</code></H1><h2 class="a">Two</h2><!-- <h2>no</h2> --><h2>\nTwo</h2><h1 id="three">Three</h1>',
    ],
  ])('the toc of %s has the anchors of the rendered page', async (name, text) => {
    const store = await load(folder({ [name]: text }), { plugins: [pages({ toc: true })] })
    const two = (anchor) => ({ level: 2, text: 'Two', anchor, children: [] })
    expect(selectNode(store.getState(), name).toc).toEqual([
      { level: 1, text: 'One x', anchor: 'one-x', children: [two('two'), two('two-1')] },
      { level: 1, text: 'Three', anchor: 'three', children: [] },
    ])
    expect((await store.render(name)).match(/(?<=id=")[^"]+/g)).toEqual(['one-x', 'two', 'two-1', 'three'])
  })

  test('slots', async () => {
    const main = 'Main\n\n---\n\n```\n---\nslot: no\n---\n```\n'
    const text = `${page('title: A')}${main}${page('slot: aside\nwide: true')}Aside\n${page('slot: foot')}Foot`
    const options = { plugins: [pages({ slots: true })] }
    const file = await parsed('a.md', text, options)
    expect([file.content, file.slots]).toEqual([
      main,
      { aside: { data: { wide: true }, content: 'Aside\n' }, foot: { data: {}, content: 'Foot' } },
    ])
    expect(
      (await parsed('a.md', `${page('a: 1')}x\n${page('slot: a\nb: 1\nb: 2')}`, options)).error.line,
    ).toBe(8)
    expect(await parsed('a.md', text)).not.toHaveProperty('slots')
  })

  test('constants are looked up, and never run', async () => {
    const constants = { site: { name: 'A: "b" $& {{ site.year }}', year: 2026 } }
    const text = `${page('title: {{ site.name }}\nlist: ["© {{site.year}}"]')}{{ site.year }} {{ nope }} {{ site.constructor.name }} {{ 1+1 }}`
    expect(await parsed('a.md', text, { plugins: [pages({ constants })] })).toMatchObject({
      data: { title: constants.site.name, list: ['© 2026'] },
      content: '2026 {{ nope }} {{ site.constructor.name }} {{ 1+1 }}',
    })
  })
})

test.each([
  ['Zod', z.object({ title: z.string(), meta: z.object({ date: z.coerce.date() }) })],
  [
    'Valibot',
    v.objectAsync({
      title: v.string(),
      meta: v.object({
        date: v.pipe(
          v.string(),
          v.transform((text) => new Date(text)),
        ),
      }),
    }),
  ],
  ['ArkType', type({ title: 'string', meta: { date: 'string.date.parse' } })],
])(
  'a %s schema shapes data, names each bad field, and its Date survives a snapshot',
  async (_name, schema) => {
    const dir = folder({
      'posts/good.md': page('title: A\nmeta: {date: 2024-05-06}'),
      'posts/bad.md': page('title: 1\nmeta: {}'),
      'free.md': '',
    })
    const store = await load(dir, { schemas: { 'posts/**/*.md': schema, 'posts/*': z.never() } })
    const [error, ...others] = selectErrors(store.getState())
    expect([error.path, error.code, others]).toEqual(['/posts/bad.md', 'SCHEMA', []])
    expect(error.message).toContain('title:')
    expect(error.message).toContain('meta.date:')
    expect(selectNode(fromSnapshot(toSnapshot(store)).getState(), 'posts/good.md').data).toEqual({
      title: 'A',
      meta: { date: new Date('2024-05-06') },
    })
  },
)
