import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { selectContext, selectErrors, selectUi } from 'contexter-store'
import { expect, test } from 'vitest'
import { agrees, folder, live, many, write } from '../support/folders.js'

test('an unpacked archive arrives whole, and so do later edits in it', async () => {
  const files = many(300, (i) => [`a/b/c/${i % 20}/${i}.json`, '1'])
  const [packed, dir] = [folder(files), folder()]
  const { store, node } = await live(dir)
  execFileSync('sh', ['-c', 'tar c -C "$0" . | tar x -C "$1"', packed, dir])
  await agrees(store, dir)
  write(dir, { 'a/b/c/19/299.json': '2' })
  await expect.poll(() => node('a/b/c/19/299.json').data).toBe(2)
})

test('a folder moves within the root with its ui, out of it, and into it', async () => {
  const base = folder({ 'root/old/deep/a.json': '1', 'root/other/b.json': '1' })
  const dir = `${base}/root`
  const { store, node, events } = await live(dir)
  for (const path of ['old', 'old/deep', 'old/deep/a.json']) store.setUi(path, { was: path })
  fs.renameSync(`${dir}/old`, `${dir}/other/new`)
  await agrees(store, dir)
  expect(events).toEqual(['deleting /old/deep/a.json', 'adding /other/new/deep/a.json'])
  for (const path of ['', '/deep', '/deep/a.json'])
    expect(selectUi(store.getState(), `other/new${path}`)).toEqual({ was: `old${path}` })
  write(dir, { 'other/new/deep/a.json': '2' })
  await expect.poll(() => node('other/new/deep/a.json').data).toBe(2)

  fs.renameSync(`${dir}/other`, `${base}/away`)
  await expect.poll(() => store.getState().files.size).toBe(1)
  fs.renameSync(`${base}/away`, `${dir}/back`)
  await agrees(store, dir)
  write(dir, { 'back/new/deep/a.json': '3' })
  await expect.poll(() => node('back/new/deep/a.json').data).toBe(3)
})

test('a move into a folder made just before, and a chain of renames, keep ui', async () => {
  const dir = folder({ '0/a.json': '1', 'b.json': '2', 'c.json': '3' })
  const { store, node, events } = await live(dir)
  for (const path of ['0/a.json', 'b.json', 'c.json']) store.setUi(path, { was: path })
  for (let n = 1; n < 30; n++) {
    fs.mkdirSync(`${dir}/${n}`)
    await setTimeout(n % 3)
    fs.renameSync(`${dir}/${n - 1}/a.json`, `${dir}/${n}/a.json`)
    await expect.poll(() => events.length).toBe(2)
    expect(events.splice(0)).toEqual([`deleting /${n - 1}/a.json`, `adding /${n}/a.json`])
  }
  fs.renameSync(`${dir}/c.json`, `${dir}/d.json`)
  fs.renameSync(`${dir}/b.json`, `${dir}/c.json`)
  await agrees(store, dir)
  expect(['29/a.json', 'c.json', 'd.json'].map((path) => node(path).ui.was)).toEqual([
    '0/a.json',
    'b.json',
    'c.json',
  ])
})

test('a folder keeps its ui when its only file is renamed and parses slowly', async () => {
  const dir = folder({ 'd/a.json': '1' })
  const { store, node } = await live(dir, { settleMs: 1, onFileData: () => setTimeout(50) })
  store.setUi('d', { open: true })
  fs.renameSync(`${dir}/d/a.json`, `${dir}/d/b.json`)
  await expect.poll(() => node('d/b.json')?.data).toBe(1)
  expect(selectUi(store.getState(), 'd')).toEqual({ open: true })
})

test('ui follows a file that is saved as its folder is renamed', async () => {
  const dir = folder({ 'a/x.json': '1' })
  const { store, node } = await live(dir)
  store.setUi('a/x.json', { selected: true })
  fs.renameSync(`${dir}/a`, `${dir}/c`)
  write(dir, { 'c/x.tmp': '2' })
  fs.renameSync(`${dir}/c/x.tmp`, `${dir}/c/x.json`)
  await expect.poll(() => node('c/x.json')).toMatchObject({ data: 2, ui: { selected: true } })
  await agrees(store, dir)
})

test('ui follows a folder that is renamed again before its files have been parsed', async () => {
  const dir = folder({ 'a/x.json': '1' })
  function onFileData(_data, { path }) {
    if (path.dir !== '/c') return undefined
    fs.renameSync(`${dir}/c`, `${dir}/d`)
    return new Promise(() => {})
  }
  const { store, node } = await live(dir, { onFileData })
  for (const path of ['a', 'a/x.json']) store.setUi(path, { path })
  fs.renameSync(`${dir}/a`, `${dir}/c`)
  await expect.poll(() => node('d/x.json')?.ui).toEqual({ path: 'a/x.json' })
  expect(selectUi(store.getState(), 'd')).toEqual({ path: 'a' })
})

test.each([
  ['b>c a>b', { c: 'b', 'c/x.json': 'b/x.json', b: 'a', 'b/x.json': 'a/x.json' }],
  ['a>q b>a q>b', { a: 'b', 'a/x.json': 'b/x.json', b: 'a', 'b/x.json': 'a/x.json' }],
  ['t.json>q u.json>t.json q>u.json', { 't.json': 'u.json', 'u.json': 't.json' }],
  ['u.json>v.json t.json>u.json', { 'v.json': 'u.json', 'u.json': 't.json' }],
])('ui follows names that are passed on in one burst: %s', async (moves, origins) => {
  const dir = folder({ 'a/x.json': '1', 'b/x.json': '2', 't.json': '3', 'u.json': '4' })
  const { store } = await live(dir)
  for (const from of Object.values(origins)) store.setUi(from, { from })
  for (const move of moves.split(' ')) fs.renameSync(...move.split('>').map((name) => `${dir}/${name}`))
  await agrees(store, dir)
  const found = Object.keys(origins).map((path) => [path, selectUi(store.getState(), path).from])
  expect(Object.fromEntries(found)).toEqual(origins)
})

test('a name that is not UTF-8 is reported', async () => {
  const dir = folder()
  const { store } = await live(dir, { settleMs: 1 })
  fs.writeFileSync(Buffer.from(`${dir}/caf\xe9.json`, 'latin1'), '1')
  await expect.poll(() => selectErrors(store.getState())).toMatchObject([{ code: 'ENCODING' }])
  await agrees(store, dir)
  fs.rmSync(Buffer.from(`${dir}/caf\xe9.json`, 'latin1'))
  await agrees(store, dir)
})

test('a rename of the letter case or of the extension', async () => {
  const dir = folder({ 'a.yml': 'n: 1' })
  const { store, node } = await live(dir)
  store.setUi('a.yml', { selected: true })
  fs.renameSync(`${dir}/a.yml`, `${dir}/A.yml`)
  await expect.poll(() => Object.keys(node('/'))).toEqual(['A.yml'])
  fs.renameSync(`${dir}/A.yml`, `${dir}/A.md`)
  await expect.poll(() => Object.keys(node('/'))).toEqual(['A.md'])
  expect(node('A.md')).toMatchObject({ type: 'page', content: 'n: 1', ui: { selected: true } })
})

test('a file becomes a folder, and a file again', async () => {
  const dir = folder({ 'x.json': '1' })
  const { node, events } = await live(dir)
  fs.rmSync(`${dir}/x.json`)
  write(dir, { 'x.json/y.json': '2' })
  await expect.poll(() => node('x.json')['y.json']?.data).toBe(2)
  fs.rmSync(`${dir}/x.json`, { recursive: true })
  write(dir, { 'x.json': '3' })
  await expect.poll(() => node('x.json').data).toBe(3)
  expect(events).toEqual([
    'deleting /x.json',
    'adding /x.json/y.json',
    'deleting /x.json/y.json',
    'adding /x.json',
  ])
})

test('the last file takes its branch with it, and leaves an empty array', async () => {
  const dir = folder({ 'a/b/c.md': '' })
  const { store } = await live(dir)
  fs.rmSync(`${dir}/a/b/c.md`)
  await expect
    .poll(() => selectContext(store.getState()))
    .toEqual({ dir: {}, datafiles: [], pages: [], images: [], unknowns: [] })
})
