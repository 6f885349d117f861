import nodeFs from 'node:fs'
import path from 'node:path'
import { load, selectFiles, selectNode, selectWarnings } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { describe, expect, test } from 'vitest'
import { DISKS } from '../support/disks.js'
import { treeOf } from '../support/edits.js'
import { folder, paths } from '../support/folders.js'
import { everyKind, FILES } from '../support/stopping.js'

const increase = ({ data }) => void data.n++

describe.each(DISKS)('on %s', (_name, makeDisk) => {
  async function open(files, options) {
    const disk = makeDisk(files)
    const texts = () =>
      Object.fromEntries(
        Object.entries(treeOf(disk.dir, disk.fs)).flatMap(([name, one]) =>
          one === 'folder' ? [] : [[name, one.replace(/^\d+ /, '')]],
        ),
      )
    return { ...disk, texts, store: await load(disk.dir, { ...disk.options, ...options }) }
  }

  test.each([
    ['edit', (store) => store.edit('a.yml', increase), { 'a.yml': 'n: 2 # one' }],
    ['write', (store) => store.write('x/b.json', '1'), { 'a.yml': 'n: 1 # one', 'x/b.json': '1' }],
    ['write over a file', (store) => store.write('a.yml', 'b', { overwrite: true }), { 'a.yml': 'b' }],
    ['move', (store) => store.move('a.yml', 'x/y/b.yml'), { 'x/y/b.yml': 'n: 1 # one' }],
    ['remove', (store) => store.remove('a.yml'), {}],
  ])('%s changes the disk, and leaves nothing else', async (_call, call, expected) => {
    const { store, texts } = await open({ 'a.yml': 'n: 1 # one' })
    await call(store)
    expect(texts()).toEqual(expected)
  })

  test('edits at once from two stores all land', async () => {
    const { store, dir, options, texts } = await open({ 'a.yml': 'n: 0' })
    const stores = [store, await load(dir, options)]
    await Promise.all(Array.from({ length: 40 }, (_, i) => stores[i % 2].edit('a.yml', increase)))
    expect(texts()).toEqual({ 'a.yml': 'n: 40' })
  })

  test('an edit keeps the mode', async () => {
    const { store, fs, dir } = await open({ 'a.yml': 'n: 0' })
    fs.chmodSync(`${dir}/a.yml`, 0o640)
    await store.edit('a.yml', increase)
    expect(fs.statSync(`${dir}/a.yml`).mode & 0o777).toBe(0o640)
  })

  test('a transaction makes every kind of change', async () => {
    const { store, texts } = await open(FILES)
    await store.transaction(everyKind)
    expect(texts()).toEqual({
      'a.yml': 'n: 2\n',
      'case.md': 'case\n',
      'docs/manual/x.md': '# X\nMore\n',
      'new/b.json': '{\n  "n": 2\n}\n',
      'taken.md': 'gone\n',
    })
  })

  test('a rollback leaves the old files, which can be edited again', async () => {
    const { fs, dir, texts } = await open(FILES)
    const renameSync = (from, to) => {
      if (to.endsWith('/case.md')) throw Object.assign(new Error('i/o error'), { code: 'EIO' })
      fs.renameSync(from, to)
    }
    const store = await load(dir, { fs: { ...fs, renameSync } })
    await expect(store.transaction(everyKind)).rejects.toMatchObject({ code: 'EIO' })
    await store.edit('a.yml', increase)
    expect(texts()).toEqual({ ...FILES, 'a.yml': 'n: 2\n' })
  })

  test('a move updates links', async () => {
    const { store, texts } = await open({ 'a.md': '[b](g/b.md)', 'g/b.md': '[a](../a.md)' })
    await store.move('g', 'x/y', { updateLinks: true })
    expect(texts()).toEqual({ 'a.md': '[b](x/y/b.md)', 'x/y/b.md': '[a](../../a.md)' })
  })

  test('a folder in which a file was replaced can be removed, and leaves nothing behind', async () => {
    const { store, fs, dir } = await open({ 'q/e/x.md': 'x', 'q/b.md': 'b' })
    await store.write('/q/e/x.md', 'y', { overwrite: true })
    await store.transaction((tx) => tx.remove('/q/e'))
    expect(Object.keys(treeOf(dir, fs))).toEqual(['q', 'q/b.md'])
  })

  test('a write that makes a folder mends the links to that folder', async () => {
    const { store } = await open({ 'b.md': '[x](a/)' }, { plugins: [pages({ links: true })] })
    expect(selectWarnings(store.getState())).toHaveLength(1)
    await store.write('/a/p.md', 'P')
    expect(selectWarnings(store.getState())).toEqual([])
  })
})

/** Node's `fs`, in which the last part of a path is found in any letter case. */
function ignoringCase() {
  const find = (file) => {
    if (typeof file !== 'string' || !nodeFs.existsSync(path.dirname(file))) return file
    const name = nodeFs
      .readdirSync(path.dirname(file))
      .find((one) => one.toLowerCase() === path.basename(file).toLowerCase())
    return name ? path.join(path.dirname(file), name) : file
  }
  const calls = ['lstat', 'stat', 'open', 'readFile', 'access', 'rename', 'unlink', 'realpath'].map(
    (name) => [`${name}Sync`, (file, ...rest) => nodeFs[`${name}Sync`](find(file), ...rest)],
  )
  return { ...nodeFs, ...Object.fromEntries(calls) }
}

test.each([
  ['alone', (store, move) => move(store)],
  ['in a transaction', (store, move) => store.transaction(move)],
])('where the disk ignores letter case, a change of case %s leaves one record', async (_name, run) => {
  const store = await load(folder({ 'Guide.md': 'G' }), { fs: ignoringCase() })
  await run(store, (editor) => editor.move('Guide.md', 'guide.md'))
  expect(paths(selectFiles(store.getState(), 'page'))).toEqual(['/guide.md'])
  expect(selectNode(store.getState(), 'guide.md').content).toBe('G')
})
