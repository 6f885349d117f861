import fs from 'node:fs'
import { load, selectContext, selectErrors, selectRows } from 'contexter-store'
import Handlebars from 'handlebars'
import { expect, test } from 'vitest'
import { folder, live, many, write } from '../support/folders.js'
import { png } from '../support/images.js'

function gallery() {
  const runs = []
  const localImages = (file, query) => (
    runs.push(file.path.relative),
    query.siblings(file).filter((other) => other.type === 'image')
  )
  return { runs, relations: { page: { localImages } } }
}

test('follow an image that is added, resized or deleted, and nothing in another folder', async () => {
  const dir = folder({ 'sub/gallery.html': '', 'other/a.json': '1' })
  const { runs, relations } = gallery()
  const { store, node } = await live(dir, { relations, settleMs: 5 })
  const heights = () => node('sub/gallery.html').localImages.map((image) => image.data.dimensions.height)
  for (const height of [3, 7]) {
    write(dir, { 'sub/a.png': png(1, height) })
    await expect.poll(heights).toEqual([height])
  }
  fs.rmSync(`${dir}/sub/a.png`)
  await expect.poll(heights).toEqual([])

  const [page, count] = [node('sub/gallery.html'), runs.length]
  write(dir, { 'other/a.json': '2', 'other/b.png': png(1, 1) })
  await expect.poll(() => node('other/b.png')).toBeDefined()
  store.setUi('/sub', { open: true })
  expect(selectRows(store.getState()).at(-1).record).toBe(page)
  expect(selectContext(store.getState()).pages[0]).toBe(page)
  expect(runs).toHaveLength(count)
})

test('10,000 pages in 1,000 folders are each related once, and an edit touches one folder', async () => {
  const dir = folder(many(10_000, (i) => [`${i % 1000}/${i}.md`, '']))
  const { runs, relations } = gallery()
  const store = await load(dir, { relations })
  selectContext(store.getState())
  expect(runs).toHaveLength(10_000)
  write(dir, { '5/a.png': png(1, 1) })
  await store.refresh()
  selectContext(store.getState())
  expect(runs).toHaveLength(10_010)
})

test('one that throws is reported on its file, and the context serialises', async () => {
  const relations = {
    '*': { all: (_file, query) => query.match('**'), tags: (file) => file.data.tags.length },
  }
  const state = (await load(folder({ 'a.json': '{"tags": []}', 'b.json': '{}' }), { relations })).getState()
  expect(selectErrors(state)).toEqual([
    { path: '/b.json', code: 'RELATION', message: expect.stringContaining('"tags"') },
  ])
  expect(JSON.parse(JSON.stringify(selectContext(state))).dir['a.json']).toMatchObject({
    tags: 0,
    all: [{}, {}],
  })
})

test('Handlebars renders straight from the context', async () => {
  const dir = folder({ 'sub/gallery.html': '---\ntitle: A & B\n---', 'sub/a.png': png(4, 3) })
  const context = selectContext((await load(dir, { relations: gallery().relations })).getState())
  const template =
    '{{#with dir.sub.[gallery.html]}}{{data.title}}:{{#each localImages}} {{path.base}} {{data.dimensions.width}}{{/each}}{{/with}}'
  expect(Handlebars.compile(template)(context)).toBe('A &amp; B: a.png 4')
})
