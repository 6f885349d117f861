import fs from 'node:fs'
import { load, selectContext, selectErrors } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { toSnapshot } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { fixture, folder } from '../support/folders.js'
import { SITE } from '../support/mirrors.js'
import { giving } from '../support/plugins.js'

test('hold every value exactly, and no ui, server path or end of script', async () => {
  const data = {
    list: [NaN, -Infinity, -0, undefined, new Date(5)],
    text: '</script><!--\u2028',
    ...JSON.parse('{"__proto__": 1}'),
  }
  const dir = folder({ ...SITE, 'a.txt': '', 'b.txt': '' })
  const store = await load(
    dir,
    giving(({ path }) => (path.name === 'a' ? { data } : fs.readFileSync(`${path.full}.missing`))),
  )
  store.setUi('/sub', { secret: true })
  const snapshot = toSnapshot(store)
  expect(snapshot).not.toMatch(new RegExp(`<|\u2028|secret|${dir}`))
  for (const input of [snapshot, JSON.parse(snapshot)]) {
    const { notes, dir: tree } = selectContext(fromSnapshot(input).getState())
    expect(notes[0].data).toStrictEqual(data)
    expect(tree.sub['a.yml'].path.full).toBe('/sub/a.yml')
    expect(Object.isFrozen(notes[0].data.list)).toBe(true)
  }
})

test.each([new Map(), 1n, () => {}, new URL('file:///')])('refuse %o, by file and field', async (value) => {
  const store = await load(
    folder({ 'a.txt': '' }),
    giving(() => ({ data: { deep: [value] } })),
  )
  expect(() => toSnapshot(store)).toThrow('/a.txt: data.deep.0 is a')
})

test('render only when made with render', async () => {
  const store = await load(folder(SITE))
  expect(await fromSnapshot(await toSnapshot(store, { render: true })).render('p.md')).toBe('<h1>Hi</h1>\n')
  await expect(fromSnapshot(toSnapshot(store)).render('p.md')).rejects.toThrow('render: true')
})

test('version 1 opens whole; anything else says what it is', async () => {
  const store = fromSnapshot(fixture('snapshot-v1.json'))
  const { dir, notes } = selectContext(store.getState())
  expect(notes[0].data).toEqual({ when: new Date(0), ratio: NaN })
  expect(dir.empty).toEqual({})
  expect(dir.blog['a.md']).toMatchObject({ data: { title: 'A' }, content: '# A\n', toc: [{ anchor: 'a' }] })
  expect(selectErrors(store.getState())).toMatchObject([{ path: '/bad.yml', line: 2 }])
  expect(await store.render('blog/a.md')).toBe('<h1 id="a">A</h1>\n')
  expect(() => fromSnapshot({ format: 'contexter-store', version: 2 })).toThrow('version 2')
  expect(() => fromSnapshot('{"a": 1}')).toThrow('not a snapshot')
})
