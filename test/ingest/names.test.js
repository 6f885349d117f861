import fs from 'node:fs'
import { pathToFileURL } from 'node:url'
import {
  isFile,
  load,
  selectChildren,
  selectCollection,
  selectContext,
  selectNode,
  watch,
} from 'contexter-store'
import { references } from 'contexter-store/plugins'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder, live, paths, write } from '../support/folders.js'
import { listen, script } from '../support/processes.js'

test('a missing root, or a file, is named', async () => {
  const dir = folder({ 'a.json': '1' })
  await expect(load(`${dir}/nowhere`)).rejects.toThrow(`${dir}/nowhere: it does not exist`)
  const store = watch(`${dir}/a.json`)
  await expect(store.ready).rejects.toThrow('a.json: it is not a folder')
  expect(store.getState()).toMatchObject({ status: 'failed', error: { code: 'ENOTDIR' } })
})

test.each(['(blog)/[id]', 'datafiles', '.config', 'node_modules/pkg', 'back\\slash', 'a b#%?'])(
  'the root %s',
  async (name) => {
    const dir = `${folder({ [`${name}/sub/a.json`]: '1' })}/${name}`
    const { node } = await live(dir)
    expect(node('sub/a.json').data).toBe(1)
    write(dir, { 'sub/a.json': '2' })
    await expect.poll(() => node('sub/a.json').data).toBe(2)
  },
)

test('a root may be spelled in any way', async () => {
  const base = folder({ 'dir/a.json': '1' })
  fs.symlinkSync('dir', `${base}/link`)
  const url = pathToFileURL(`${base}/dir`)
  for (const root of [`${base}/./dir/`, `${base}/link`, url, url.href]) {
    expect(selectNode((await load(root)).getState(), 'a.json').data).toBe(1)
  }
  const source = `import { load } from 'contexter-store'
      process.chdir(${JSON.stringify(`${base}/dir`)})
      console.log(JSON.stringify([...(await load('.')).getState().files.keys()]))`
  expect(await script(source)).toEqual([`${base}/dir`, `${base}/dir/a.json`])
})

test('any name is a key of its own', async () => {
  const names = [
    '__proto__/x.json',
    'a/x.json',
    'a.json',
    'a.yml',
    'b\\c.json',
    'constructor/x.json',
    'example.com.json',
    'kind/x.json',
    'path/x.json',
    'q #%?.json',
    '你好.json',
  ]
  const dir = folder(Object.fromEntries(names.map((name) => [name, '1'])))
  const { store, node } = await live(dir)
  const context = selectContext(store.getState())
  expect(paths(context.datafiles)).toEqual(names.map((name) => `/${name}`))
  expect(isFile(context.dir)).toBe(false)
  expect(Object.keys(context.dir.__proto__)).toEqual(['x.json'])
  expect(node('toString')).toBeUndefined()
  write(dir, Object.fromEntries(names.map((name) => [name, '2'])))
  await expect.poll(() => names.map((name) => node(name).data)).toEqual(names.map(() => 2))
})

test('children come in natural order', async () => {
  const names = [
    '01.json',
    '1.json',
    '2.json',
    '10.json',
    'A.json',
    'a.json',
    'a2.json',
    'a10.json',
    'B.json',
    'é.json',
  ]
  const store = await load(folder(Object.fromEntries(names.toReversed().map((name) => [name, '1']))))
  expect(selectChildren(store.getState(), '/').map((file) => file.path.base)).toEqual(names)
})

test.each([
  ['NFD', 'NFC'],
  ['NFC', 'NFD'],
])('a name stored in %s is found in %s', async (stored, typed) => {
  const [name, asked] = [stored, typed].map((form) => 'été/crème.yml'.normalize(form))
  const dir = folder({ [name]: 'a: 1', 'p.md': `---\ndata: ${asked}\n---` })
  const store = await load(dir, {
    relations: { page: { model: references('data') } },
    collections: { all: { pattern: asked } },
  })
  store.setUi(asked, { open: true })
  expect(selectNode(store.getState(), asked)).toMatchObject({
    path: { relative: `/${name}` },
    ui: { open: true },
  })
  expect(selectChildren(store.getState(), 'été'.normalize(typed)).length).toBe(1)
  expect(selectCollection(store.getState(), 'all').length).toBe(1)
  write(dir, { [name]: 'a: 2' })
  await store.refresh()
  expect(selectNode(store.getState(), 'p.md').model).toEqual({ a: 2 })
  expect((await fetch(`${(await listen(createHandler(store))).url}/files/${asked}`)).status).toBe(200)
  for (const ignored of [asked, new RegExp(asked)])
    expect(selectContext((await load(dir, { ignored })).getState()).datafiles).toEqual([])
})

test.each([
  ['(site)/**/*.md', '(site)/a/b.md'],
  ['Notes (old)/**', 'Notes (old)/b.md'],
  ['[...slug]/**', '[...slug]/b.md'],
  ['(site)/[id]/*.{md,yml}', '(site)/[id]/b.md'],
])('the pattern %s matches the folder of that name', async (pattern, file) => {
  const dir = folder({ [file]: '', 'other/b.md': '' })
  const pagesWith = async (options) => paths(selectContext((await load(dir, options)).getState()).pages)
  expect(await pagesWith({ include: pattern })).toEqual([`/${file}`])
  expect(await pagesWith({ ignored: pattern })).toEqual(['/other/b.md'])
})

test("an office program's lock file is left out", async () => {
  expect(
    paths([...(await load(folder({ '~$book.csv': '\0', 'book.csv': '' }))).getState().files.values()]),
  ).toEqual(['/', '/book.csv'])
})
