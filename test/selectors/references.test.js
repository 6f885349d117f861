import fs from 'node:fs'
import { load, selectErrors, selectNode } from 'contexter-store'
import { references } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'

const page = (fields) => `---\n${fields}\n---\n`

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
