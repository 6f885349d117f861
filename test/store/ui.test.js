import fs from 'node:fs'
import { load, selectContext, selectNode, selectUi, watch } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, live, many, write } from '../support/folders.js'

const SITE = { 'assets/posts.yml': 'foo: bar\nlist: [{a: 1}]', 'assets/b.json': '{}', 'other/c.json': '[1]' }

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

test('pairs, from any iterable, are one commit', async () => {
  const store = await load(folder(many(50, (i) => [`${i}.json`, '1'])))
  let commits = 0
  store.subscribe(() => commits++)
  function* pairs() {
    for (let i = 0; i < 50; i++) yield [`${i}.json`, { marks: 1 }]
    yield ['/0.json', (ui) => void ui.marks++]
    yield ['absent.json', { marks: 1 }]
  }
  store.setUi(pairs())
  expect(selectContext(store.getState()).datafiles.map((file) => file.ui.marks)).toEqual([
    2,
    ...Array(49).fill(1),
  ])
  store.setUi(new Map([['1.json', { marks: 1 }]]))
  store.setUi([])
  expect(commits).toBe(1)
})

test.each([
  [
    [
      ['a.json', { open: true }],
      ['a.json', 5],
    ],
  ],
  [['a.json', { open: true }]],
  [{ 'a.json': {} }],
])('wrong pairs (%j) are an error, and change nothing', async (pairs) => {
  const store = await load(folder({ 'a.json': '1' }))
  const state = store.getState()
  expect(() => store.setUi(pairs)).toThrow(/^setUi takes/)
  expect(store.getState()).toBe(state)
})
