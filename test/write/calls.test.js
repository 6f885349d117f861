import fs from 'node:fs'
import { load, selectNode } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { toSnapshot } from 'contexter-store/server'
import { memfs } from 'memfs'
import { describe, expect, test } from 'vitest'
import { barrier, folder, live, many, write } from '../support/folders.js'
import { HANDLERS } from '../support/handlers.js'
import { png } from '../support/images.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen, prelude, script, start } from '../support/processes.js'
import { seeded } from '../support/random.js'
import { filesIn } from '../support/vite.js'

const increment = ({ data }) => void data.n++
const textOf = (dir, name) => fs.readFileSync(`${dir}/${name}`, 'utf8')
const codeOf = (promise) =>
  promise.then(
    () => 'done',
    (error) => error.code ?? error.message,
  )

const WAYS = [
  ['a store', async (store) => store],
  ...HANDLERS.map(([name, handlerFor]) => [
    `a mirror of ${name}`,
    async (store) => mirrorOf((await listen(handlerFor(store, { writable: true }))).url).mirror,
  ]),
]

describe.each(WAYS)('through %s', (_name, reach) => {
  async function open(files, options) {
    const dir = folder(files)
    const served = await live(dir, options)
    const store = await reach(served.store)
    await store.ready
    return { dir, store, served, node: (path) => selectNode(store.getState(), path) }
  }

  test('each call resolves when the store shows it, and fires its events once', async () => {
    const { dir, store, served, node } = await open({ 'p/a.yml': 'n: 1\r\n', 'p/keep.txt': '' })
    const { version } = await store.edit('p/a.yml', increment)
    expect(node('p/a.yml').data.n).toBe(2)
    expect(await store.read('p/a.yml')).toEqual({
      version,
      text: 'n: 2\n',
      bytes: new TextEncoder().encode('n: 2\r\n'),
    })
    await store.write('p/a.yml', 'n: [\n', { replaces: version })
    expect(textOf(dir, 'p/a.yml')).toBe('n: [\r\n')
    expect(node('p/a.yml').error.code).toBe('PARSE')
    await store.write('p/new/b.md', { data: { title: 'B', far: Infinity }, content: 'Text\n' })
    expect(textOf(dir, 'p/new/b.md')).toBe('---\ntitle: B\nfar: .inf\n---\nText\n')
    await store.write('i.png', png(2, 1))
    await store.remove('p')
    expect(node('p')).toBeUndefined()
    expect(node('i.png').data.dimensions.width).toBe(2)
    expect(fs.readdirSync(`${dir}/p`)).toEqual(['keep.txt'])
    await barrier(served, dir)
    expect(served.events.slice(0, -1).sort()).toEqual([
      'adding /i.png',
      'adding /p/new/b.md',
      'deleting /p/a.yml',
      'deleting /p/new/b.md',
      'updating /p/a.yml',
      'updating /p/a.yml',
    ])
  })

  test('a move takes the whole folder in one commit, with its ui', async () => {
    const { dir, store, node } = await open({ 'p/a.toml': 'n = 1', 'p/q/b.jsonl': '1', 'p/other.txt': '' })
    store.setUi([
      ['p', { open: true }],
      ['p/a.toml', { mark: 1 }],
    ])
    let commits = 0
    store.subscribe((state, previous) => (commits += state.files === previous.files ? 0 : 1))
    await store.move('p', 'old/p')
    expect(commits).toBe(1)
    expect(node('p')).toBeUndefined()
    expect(node('old/p/a.toml').ui).toEqual({ mark: 1 })
    expect(store.getState().files.size).toBe(6)
    expect(fs.existsSync(`${dir}/old/p/other.txt`)).toBe(true)
  })

  test('a refusal has its code, and changes nothing', async () => {
    const outside = folder({ 'o.json': '1' })
    const { dir, store } = await open({
      'a.json': '{"n": 1}',
      'b.json': '2',
      'fixed.json': '{"n": 1}',
      'twin.json': '{"n": 1}',
    })
    fs.symlinkSync(outside, `${dir}/out`)
    fs.linkSync(`${dir}/twin.json`, `${outside}/twin.json`)
    fs.chmodSync(`${dir}/fixed.json`, 0o444)
    const before = [filesIn(dir), filesIn(outside)]
    const refusals = {
      EEXIST: [store.write('a.json', '1'), store.move('a.json', 'b.json')],
      CONFLICT: [
        store.write('a.json', '1', { replaces: 'old' }),
        store.remove('a.json', { replaces: 'old' }),
        store.move('a.json', 'x/c.json', { replaces: 'old' }),
      ],
      ENOENT: [store.edit('no.json', increment), store.remove('no.json'), store.move('no.json', 'c.json')],
      FORBIDDEN: ['../x.json', '.git/x.json', 'out/o.json', 'out/new/x.json', '/'].flatMap((path) => [
        store.write(path, '1', { overwrite: true }),
        store.move('a.json', path),
        store.remove(path),
      ]),
      EACCES: [store.edit('fixed.json', increment)],
      UNWRITABLE: [
        store.edit('twin.json', increment),
        store.edit('a.json', ({ data }) => (data.n = new Map())),
      ],
    }
    const codes = await Promise.all(Object.values(refusals).flat().map(codeOf))
    expect(codes).toEqual(Object.entries(refusals).flatMap(([code, calls]) => calls.map(() => code)))
    expect([filesIn(dir), filesIn(outside)]).toEqual(before)
  })

  test('100 edits at once give 100 increments, and another program is noticed by content', async () => {
    const { dir, store, node } = await open({ 'a.yml': 'n: 0' })
    await Promise.all(Array.from({ length: 100 }, () => store.edit('a.yml', increment)))
    expect(node('a.yml').data.n).toBe(100)
    await store.edit('a.yml', ({ data }) => {
      const { atime, mtime } = fs.statSync(`${dir}/a.yml`)
      if (data.n++ !== 100) return
      write(dir, { 'a.yml': 'n: 500' })
      fs.utimesSync(`${dir}/a.yml`, atime, mtime)
    })
    expect(textOf(dir, 'a.yml')).toBe('n: 501')
  })
})

test('a relative symlink is renamed, but not moved away from its target', async () => {
  const dir = folder({ 'real.yml': 'n: 1' })
  fs.symlinkSync('real.yml', `${dir}/link.yml`)
  const store = await load(dir)
  await expect(store.move('link.yml', 'sub/link.yml')).rejects.toThrow('relative symlink')
  await store.move('link.yml', 'other.yml')
  expect(selectNode(store.getState(), 'other.yml').data).toEqual({ n: 1 })
})

test('mode and symlink stay, an idle edit writes nothing, and many edits share a commit', async () => {
  const dir = folder({ 'real.yml': 'n: 1', ...many(200, (i) => [`${i}.json`, '{"n": 0}']) })
  fs.chmodSync(`${dir}/real.yml`, 0o640)
  fs.symlinkSync('real.yml', `${dir}/link.yml`)
  const store = await load(dir)
  await store.edit('link.yml', increment)
  const stats = fs.statSync(`${dir}/real.yml`)
  expect(fs.readlinkSync(`${dir}/link.yml`)).toBe('real.yml')
  expect(stats.mode & 0o777).toEqual(0o640)
  expect(selectNode(store.getState(), 'real.yml').data.n).toBe(2)
  await store.edit('real.yml', ({ data }) => (data.n = 2))
  expect(fs.statSync(`${dir}/real.yml`)).toMatchObject({ ino: stats.ino, mtimeMs: stats.mtimeMs })
  let commits = 0
  store.subscribe(() => commits++)
  await Promise.all(Array.from({ length: 200 }, (_, i) => store.edit(`${i}.json`, increment)))
  expect(commits).toBeLessThan(4)
})

test('an edit may filter its file out; it stays writable here, on an in-memory disk too', async () => {
  const store = await load('/r', {
    fs: memfs({ '/r/a.yml': 'draft: false' }).fs,
    filter: ({ data }) => !data.draft,
  })
  await store.edit('a.yml', ({ data }) => (data.draft = true))
  expect(selectNode(store.getState(), 'a.yml')).toBeUndefined()
  expect((await store.read('a.yml')).text).toBe('draft: true')
  await store.edit('a.yml', ({ data }) => (data.draft = false))
  await store.move('a.yml', 'x/b.yml')
  expect(selectNode(store.getState(), 'x/b.yml').data).toEqual({ draft: false })
  await expect(fromSnapshot(toSnapshot(store)).remove('x/b.yml')).rejects.toMatchObject({
    code: 'FORBIDDEN',
    message: expect.stringMatching(/x\/b\.yml: a built site/),
  })
})

test('on a full disk the file stays whole, and nothing is left behind', async () => {
  const dir = folder({ 'a.yml': 'n: 1' })
  const full = Object.assign(new Error('ENOSPC: no space left on device, write'), {
    code: 'ENOSPC',
    syscall: 'write',
  })
  const writeFileSync = (fd, bytes) => {
    fs.writeSync(fd, bytes.subarray(0, 2))
    throw full
  }
  const store = await load(dir, { fs: { ...fs, writeFileSync } })
  expect(await codeOf(store.edit('a.yml', increment))).toBe('ENOSPC')
  expect(await codeOf(store.write('x/b.yml', 'a'))).toBe('ENOSPC')
  expect(fs.readdirSync(dir)).toEqual(['a.yml'])
  expect(textOf(dir, 'a.yml')).toBe('n: 1')
})

test('two processes lose no update', async () => {
  const dir = folder({ 'a.yml': 'n: 0' })
  const source = `${prelude(dir)}
    const store = await load(dir)
    await Promise.all(Array.from({ length: 100 }, () => store.edit('a.yml', ({ data }) => data.n++)))
    print(1)`
  await Promise.all([script(source), script(source)])
  expect(filesIn(dir)).toEqual({ 'a.yml': 'n: 200' })
})

test('a writer that is killed leaves a whole file, no record of its own, and no lock that blocks', async () => {
  const dir = folder({ 'a.json': JSON.stringify({ n: 0, filler: 'x'.repeat(300_000) }) })
  const { store, events } = await live(dir, { all: true, defaultIgnores: false })
  const random = seeded(17)
  for (let round = 0; round < 12; round++) {
    // Every other writer dies while it holds the lock.
    const source = `${prelude(dir)}
      const renameSync = (...names) => ${round % 2} ? process.kill(process.pid, 'SIGKILL') : fs.renameSync(...names)
      const store = await load(dir, { fs: { ...fs, renameSync } })
      for (;; print(1)) await store.edit('a.json', ({ data }) => data.n++)`
    const { child, done } = start(process.execPath, ['--input-type=module', '-e', source])
    child.stdout.once('data', () => setTimeout(() => child.kill('SIGKILL'), random.below(40)))
    expect((await done).stderr).toBe('')
    expect(JSON.parse(textOf(dir, 'a.json')).filler).toHaveLength(300_000)
  }
  await store.edit('a.json', increment)
  expect(fs.readdirSync(dir)).toEqual(['a.json'])
  expect(new Set(events)).toEqual(new Set(['updating /a.json']))
})

test('a file that is moved onto its own hard link is gone from its old name', async () => {
  const dir = folder({ 'a.yml': 'n: 1' })
  fs.linkSync(`${dir}/a.yml`, `${dir}/b.yml`)
  await (await load(dir)).move('a.yml', 'b.yml', { overwrite: true })
  expect(filesIn(dir)).toEqual({ 'b.yml': 'n: 1' })
})

test('calls on a folder and on the files in it run in the order in which they were made', async () => {
  const dir = folder({ 'p/a.yml': 'n: 1' })
  const store = await load(dir)
  await Promise.all([
    store.edit('p/a.yml', increment),
    store.move('p', 'q'),
    store.edit('q/a.yml', increment),
    store.move('q', 'r'),
  ])
  expect(filesIn(dir)).toEqual({ 'r/a.yml': 'n: 3' })
})

describe.each(WAYS.slice(0, 2))(
  'a refused move in %s says what is wrong with its new path',
  (_name, reach) => {
    test.each([
      ['/.old/a.md', {}, 'the new path /.old/a.md is refused, as it is ignored'],
      ['/.old/a.md', { updateLinks: true }, 'the new path /.old/a.md is refused, as it is ignored'],
      ['/b.md', {}, 'name the whole new path: /b.md/a.md'],
    ])('%s, %j', async (to, options, words) => {
      const store = await reach(await load(folder({ 'a.md': '', 'b.md/c.md': '' })))
      await store.ready
      await expect(store.move('/a.md', to, options)).rejects.toThrow(words)
    })
  },
)
