import fs from 'node:fs'
import { type } from 'arktype'
import { load, selectErrors, selectNode } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { createHandler, toSnapshot } from 'contexter-store/server'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, parsed, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

const page = (fields) => `---\n${fields}\n---\n`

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
    expect(error.path).toBe('/posts/bad.md')
    expect(error.code).toBe('SCHEMA')
    expect(others).toEqual([])
    expect(error.message).toContain('title:')
    expect(error.message).toContain('meta.date:')
    expect(selectNode(fromSnapshot(toSnapshot(store)).getState(), 'posts/good.md').data).toEqual({
      title: 'A',
      meta: { date: new Date('2024-05-06') },
    })
  },
)

const transforming = (value) => ({ schemas: { '*.json': z.any().transform(value) } })

test('an image that a broad glob takes is an error that says so', async () => {
  const { error } = await parsed('posts/cover.svg', '<svg viewBox="0 0 1 1"/>', {
    schemas: { 'posts/**': z.object({ title: z.string() }) },
  })
  expect(error.message).toContain('The glob "posts/**" took this image')
})

test('a Set, a Map and a bigint are JSON in /api; what JSON would empty names its file and field', async () => {
  const ask = async (value) =>
    fetch(
      `${
        (
          await listen(
            createHandler(
              await load(
                folder({ 'a.json': '1' }),
                transforming(() => value),
              ),
            ),
          )
        ).url
      }/api`,
    )
  const { dir } = await (
    await ask({ set: new Set([1n]), map: new Map([['k', new URL('http://a.test')]]) })
  ).json()
  expect(dir['a.json'].data).toEqual({ set: ['1'], map: { k: 'http://a.test/' } })
  for (const value of [/x/, () => {}, new Map([[{}, 1]])])
    expect(await (await ask({ list: [value] })).text()).toMatch(/^\/a\.json: data\.list\.0 is a/)
})

test('a touched file keeps the data that holds a URL, a Set or a Map', async () => {
  const dir = folder({ 'a.json': '1' })
  const store = await load(
    dir,
    transforming((n) => [new URL(`http://a.test/${n}`), new Set([1]), new Map([[1, [2]]])]),
  )
  const dataNow = () => store.refresh().then(() => selectNode(store.getState(), 'a.json').data)
  const data = await dataNow()
  fs.utimesSync(`${dir}/a.json`, 5, 5)
  expect(await dataNow()).toBe(data)
  write(dir, { 'a.json': '2' })
  expect((await dataNow())[0].href).toBe('http://a.test/2')
})
