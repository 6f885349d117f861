import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { setImmediate, setTimeout } from 'node:timers/promises'
import { selectContext, selectErrors, selectUi, watch } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { agrees, folder, live, many, paths, write } from './support/folders.js'
import { start } from './support/processes.js'

/** Once a later write has arrived, so have the events of all earlier ones. */
async function barrier({ node }, dir) {
  const value = Math.random()
  write(dir, { 'barrier.json': `${value}` })
  await expect.poll(() => node('barrier.json')?.data).toBe(value)
}
const besidesBarrier = (events) => events.filter((event) => !event.includes('barrier'))

describe('writes', () => {
  test('the last of quick writes wins, with the same size and the old mtime', async () => {
    const dir = folder({ 'a.json': '100' })
    const { node } = await live(dir)
    for (let n = 101; n < 140; n += 2) {
      for (const value of [n, n + 1]) {
        write(dir, { 'a.json': `${value}` })
        fs.utimesSync(`${dir}/a.json`, 1000, 1000)
        await setImmediate()
      }
      await expect.poll(() => node('a.json').data).toBe(n + 1)
    }
  })

  const SAVES = {
    'a temporary file and a rename': (file) => [
      () => fs.writeFileSync(`${file}.tmp.json`, '2'),
      () => fs.renameSync(`${file}.tmp.json`, file),
    ],
    'a deletion and a creation': (file) => [() => fs.rmSync(file), () => fs.writeFileSync(file, '2')],
    'moving the old file aside': (file) => [
      () => fs.renameSync(file, `${file}~`),
      () => fs.writeFileSync(file, '2'),
      () => fs.rmSync(`${file}~`),
    ],
    'truncating, then writing in pieces': (file) => [
      () => fs.truncateSync(file),
      () => fs.appendFileSync(file, '/* '),
      () => fs.appendFileSync(file, '*/ 2'),
    ],
  }
  test.each(Object.keys(SAVES))('saving by %s is one update', async (how) => {
    const dir = folder({ 'sub/a.json': '1' })
    const watching = await live(dir, { all: true, settleMs: 30_000 })
    watching.store.setUi('sub/a.json', { selected: true })
    for (const step of SAVES[how](`${dir}/sub/a.json`)) {
      step()
      await barrier(watching, dir)
    }
    await watching.store.refresh()
    expect(besidesBarrier(watching.events)).toEqual(['updating /sub/a.json'])
    expect(watching.node('sub/a.json')).toMatchObject({ data: 2, ui: { selected: true } })
  })

  test('an empty moment of a YAML file is not seen, but a lasting one is', async () => {
    const dir = folder({ 'a.yml': 'n: 1' })
    const patient = await live(dir, { settleMs: 30_000 })
    const hasty = await live(dir, { settleMs: 5 })
    write(dir, { 'a.yml': '' })
    await barrier(patient, dir)
    await expect.poll(() => hasty.node('a.yml').data).toBeNull()
    expect(patient.node('a.yml').data).toEqual({ n: 1 })
  })

  test('a touch keeps the identity of data', async () => {
    const dir = folder({ 'a.json': '{"a": [1]}' })
    const { node } = await live(dir)
    const { data } = node('a.json')
    fs.utimesSync(`${dir}/a.json`, 5, 5)
    await expect.poll(() => node('a.json').stats.mtimeMs).toBe(5000)
    expect(node('a.json').data).toBe(data)
  })

  test('a write through a hard link arrives', async () => {
    const base = folder({ 'root/a.json': '1' })
    fs.linkSync(`${base}/root/a.json`, `${base}/elsewhere`)
    const { node } = await live(`${base}/root`)
    write(base, { elsewhere: '2' })
    await expect.poll(() => node('a.json').data).toBe(2)
  })
})

describe('folders and names', () => {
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
})

describe('bursts', () => {
  test('a checkout of thousands of files takes a few commits', async () => {
    const dir = folder(many(3000, (i) => [`${i % 50}/${i}.json`, '1']))
    const git = (...args) => [
      'git',
      '-C',
      dir,
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'gc.auto=0',
      ...args,
    ]
    const run = (...args) => execFileSync('env', git(...args))
    const commit = () => [run('add', '-A'), run('commit', '-qm', 'files')]
    run('init', '-qb', 'one')
    commit()
    run('checkout', '-qb', 'two')
    fs.rmSync(`${dir}/7`, { recursive: true })
    write(
      dir,
      many(3000, (i) => [`${10 + (i % 50)}/${i + 10}.json`, '2']),
    )
    commit()

    const { store } = await live(dir)
    let commits = 0
    store.subscribe(() => commits++)
    expect((await start('env', git('checkout', '-q', 'one')).done).status).toBe(0)
    await agrees(store, dir)
    expect(commits).toBeLessThan(40)
  })

  test("20,000 rewrites overflow the kernel's queue, and all arrive", { timeout: 180_000 }, async () => {
    const files = (value) => many(20_000, (i) => [`${i % 100}/${i}.json`, value])
    const dir = folder(files('1'))
    const { store } = await live(dir)
    write(dir, files('2'))
    const arrived = () => selectContext(store.getState()).datafiles.filter((file) => file.data === 2).length
    await expect.poll(arrived, { timeout: 60_000 }).toBe(20_000)
  })

  test('files that change or vanish during the scan', async () => {
    const dir = folder(many(2000, (i) => [`${i % 20}/${i}.json`, '1']))
    let isDue = true
    function onFileData(_data, { path }) {
      if (!isDue || !path.relative.startsWith('/10/')) return
      isDue = false
      write(dir, { '0/0.json': '2', '19/19.json': '2', 'new/a.json': '2' })
      for (const name of ['1', '18']) fs.rmSync(`${dir}/${name}`, { recursive: true })
    }
    const { store, node } = await live(dir, { onFileData })
    expect([
      node('0/0.json').data,
      node('19/19.json').data,
      node('new/a.json').data,
      node('1'),
      node('18'),
    ]).toEqual([2, 2, 2, undefined, undefined])
    await agrees(store, dir)
  })
})

describe('the root', () => {
  const CHANGES = {
    'deleted and made again': async (base, { store }) => {
      fs.rmSync(`${base}/one`, { recursive: true })
      await expect.poll(() => store.getState().files.size).toBe(1)
      write(base, { 'one/sub/a.json': '2' })
    },
    'made again at once': (base) => {
      fs.rmSync(`${base}/one`, { recursive: true })
      write(base, { 'one/sub/a.json': '2' })
    },
    'swapped by mv': (base) => {
      fs.renameSync(`${base}/one`, `${base}/old`)
      fs.renameSync(`${base}/two`, `${base}/one`)
    },
    'pointed elsewhere': (base) => {
      fs.symlinkSync('two', `${base}/next`)
      fs.renameSync(`${base}/next`, `${base}/link`)
    },
  }
  test.each(Object.keys(CHANGES))('%s: two stores follow, and stay live', async (how) => {
    const base = folder({ 'one/sub/a.json': '1', 'two/sub/a.json': '2' })
    fs.symlinkSync('one', `${base}/link`)
    const both = [await live(`${base}/link`), await live(`${base}/link`)]
    const values = () => both.map(({ node }) => node('sub/a.json')?.data)
    await CHANGES[how](base, both[0])
    await expect.poll(values).toEqual([2, 2])
    write(base, { 'link/sub/a.json': '3' })
    await expect.poll(values).toEqual([3, 3])
  })
})

describe('links and odd entries', () => {
  test('a dangling link, a cycle, two links to one folder, and a pipe', async () => {
    const base = folder({ 'root/real/a.json': '1' })
    const dir = `${base}/root`
    const links = {
      'dangling.json': '../later/b.json',
      'real/loop': '..',
      'self.json': 'self.json',
      one: 'real',
      two: 'real',
    }
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${dir}/${name}`)
    execFileSync('mkfifo', [`${dir}/pipe.json`])
    const { store, node } = await live(dir)
    expect(paths(selectContext(store.getState()).datafiles)).toEqual([
      '/one/a.json',
      '/real/a.json',
      '/two/a.json',
    ])
    expect(selectErrors(store.getState()).map(({ path, code }) => `${path} ${code}`)).toEqual([
      '/dangling.json ENOENT',
      '/self.json ELOOP',
    ])

    write(base, { 'later/b.json': '5', 'root/real/a.json': '2' })
    await expect
      .poll(() => ['dangling.json', 'one/a.json', 'two/a.json'].map((path) => node(path).data))
      .toEqual([5, 2, 2])
    write(base, { 'later/b.json': '6' })
    await expect.poll(() => node('dangling.json').data).toBe(6)
  })
})

test('folders that all link to each other do not multiply without end', async () => {
  const dir = folder(many(8, (i) => [`${i}/a.json`, '1']))
  for (let i = 0; i < 64; i++) fs.symlinkSync(`../${i % 8}`, `${dir}/${i >> 3}/to${i % 8}`)
  expect(selectContext((await live(dir)).store.getState()).datafiles).toHaveLength(8 * (1 + 7 + 7 * 6))
})

describe('other ways to watch', () => {
  test.each([
    { usePolling: true, interval: 20 },
    { awaitWriteFinish: { stabilityThreshold: 30, pollInterval: 10 } },
  ])('chokidar: %o', async (chokidar) => {
    const dir = folder({ 'a/b.json': '1', 'gone.json': '1' })
    const { store } = await live(dir, { chokidar })
    write(dir, { 'a/b.json': '2', 'a/new.json': '1', 'c/d.json': '3' })
    fs.rmSync(`${dir}/gone.json`)
    await agrees(store, dir)
  })
})

describe('closing', () => {
  test.each([0, 1, 3, 10, 30, 100, 300])('%i ms into the scan, nothing follows it', async (ms) => {
    const dir = folder(many(1500, (i) => [`${i % 100}/${i}.yml`, 'n: 1']))
    const controller = new AbortController()
    const store = watch(dir, { signal: controller.signal })
    await setTimeout(ms)
    const wasReady = store.getState().status === 'ready'
    if (ms % 2) controller.abort()
    else await store.close()
    const state = store.getState()
    expect(state.status).toBe('closed')
    expect(await store.ready.catch((error) => error.name)).toBe(wasReady ? undefined : 'AbortError')

    await barrier(await live(dir), dir)
    store.setUi('/', { open: true })
    await Promise.all([store.refresh(), store.close()])
    expect(store.getState()).toBe(state)
  })
})
