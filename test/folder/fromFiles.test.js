import { fromFiles, selectNode } from 'contexter-store'
import { expect, test } from 'vitest'
import { png } from '../support/images.js'
import { script } from '../support/processes.js'
import { everyKind, FILES } from '../support/stopping.js'

const pathsIn = (store) => [...store.getState().files.keys()].sort()

test('it parses text and bytes', async () => {
  const state = (await fromFiles({ '/a.yml': 'n: 1', 'x/i.png': png(2, 3) })).getState()
  expect(selectNode(state, 'a.yml').data).toEqual({ n: 1 })
  expect(selectNode(state, 'x/i.png').data.dimensions).toEqual({ width: 2, height: 3 })
})

test('every one of many quick edits shows', async () => {
  const store = await fromFiles({ 'a.yml': 'n: 0 # count' })
  for (let n = 1; n < 10; n++) {
    await store.edit('a.yml', ({ data }) => void data.n++)
    expect(selectNode(store.getState(), 'a.yml').data.n).toBe(n)
  }
})

test('it takes transactions', async () => {
  const store = await fromFiles(FILES)
  await store.transaction(everyKind)
  expect(pathsIn(store)).toEqual([
    '/',
    '/a.yml',
    '/case.md',
    '/docs',
    '/docs/manual',
    '/docs/manual/x.md',
    '/new',
    '/new/b.json',
    '/taken.md',
  ])
})

test('a move updates links, and keeps ui', async () => {
  const store = await fromFiles({ 'a.md': '[b](g/b.md)', 'g/b.md': '' })
  store.setUi('g', { open: true })
  await store.move('g', 'h', { updateLinks: true })
  expect((await store.read('a.md')).text).toBe('[b](h/b.md)')
  expect(store.getState().files.get('/h').ui).toEqual({ open: true })
})

test('it keeps no process alive', async () => {
  expect(
    await script(
      "import { fromFiles } from 'contexter-store'; await (await fromFiles({})).write('a.md', ''); console.log(1)",
    ),
  ).toBe(1)
})

test.each([
  [{ 'a.json': { n: 1 } }, {}, 'text or bytes, for "a.json"'],
  [{ '../a.json': '1' }, {}, 'inside the root'],
  [{ a: '', 'a/b.md': '' }, {}, '"a/b.md"'],
  [{}, { git: true }, 'the option "git"'],
])('%j with %j is refused', (files, options, cause) =>
  expect(fromFiles(files, options)).rejects.toThrow(cause),
)
