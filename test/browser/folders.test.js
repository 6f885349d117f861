import fs from 'node:fs'
import { load } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { many, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { seeded } from '../support/random.js'
import { filesIn } from '../support/vite.js'
import { tabOn } from './support.js'

const SITE = { 'a.md': '# A\n\nTides, see [b](g/b.md).', 'g/b.md': '# B', 'g/n.yml': 'n: 1 # kept\n' }

async function inNode(dir) {
  const files = [...(await load(dir)).getState().files.values()].filter(({ kind }) => kind === 'file')
  return Object.fromEntries(files.map(({ path, data }) => [path.relative, data]))
}

const OPTIONS = '{ route: true, search: true }'
const FILL = `for (const [path, text] of Object.entries(${JSON.stringify(SITE)})) await store.write(path, text)`

describe.each([
  ['a real folder', `await open(${OPTIONS})`],
  ['OPFS', `handle = await navigator.storage.getDirectory(); await open(${OPTIONS})`],
  [
    'lightning-fs',
    `const fs = new LightningFs('test').promises; await fs.mkdir('/repo'); globalThis.store = watch('/repo', { fs, ...${OPTIONS} })`,
  ],
])('on %s', (_, start) => {
  async function filled() {
    const tab = await tabOn({})
    await tab.run(`${start}; ${FILL}; return 0`)
    return tab
  }

  test('an edit changes only its value, and queries and search follow', async () => {
    const { run } = await filled()
    await run(`store.edit('/g/n.yml', ({ data }) => { data.n = 2 })`)
    expect(await run(`(await store.read('/g/n.yml')).text`)).toBe('n: 2 # kept\n')
    expect(await run(`selectQuery(store.getState(), { where: { n: 2 } }).total`)).toBe(1)
    expect(await run(`(await store.search('tides'))[0].path`)).toBe('/a.md')
  })

  test('a folder moves with its ui, and the links to it are updated', async () => {
    const { run } = await filled()
    await run(
      `store.setUi([['/g', { open: true }], ['/g/b.md', { draft: 'x' }]]); await store.move('/g', '/x/h', { updateLinks: true }); return 0`,
    )
    expect(await run('Object.keys(contents()).sort()')).toEqual(['/a.md', '/x/h/b.md', '/x/h/n.yml'])
    expect(await run(`node('/a.md').content`)).toContain('(x/h/b.md)')
    expect(await run(`['/x/h', '/x/h/b.md'].map((path) => selectUi(store.getState(), path))`)).toEqual([
      { open: true },
      { draft: 'x' },
    ])
  })

  test('an image has its size and a URL', async () => {
    const { run } = await filled()
    const bytes = `new Uint8Array([...${JSON.stringify([...png(3, 2)])}, ...new Uint8Array(300_000)])`
    await run(`store.write('/p.png', ${bytes})`)
    expect(await run(`store.imageOf('/p.png')`)).toMatchObject({ width: 3, height: 2 })
    expect(await run(`(await (await fetch(store.urlOf('/p.png'))).blob()).type`)).toBe('image/png')
  })
})

test('only files that a plugin needs are read, and neither node_modules nor .git is entered', async () => {
  const { run } = await tabOn({
    'a.json': '1',
    'b.bin': '',
    'node_modules/x/c.json': '1',
    '.git/d.json': '1',
  })
  const touched = await run(`const touched = []
    for (const [type, method] of [[FileSystemFileHandle, 'getFile'], [FileSystemDirectoryHandle, 'values']]) {
      const real = type.prototype[method]
      type.prototype[method] = function () { if (this !== handle) touched.push(this.name); return real.call(this) }
    }
    await load(handle)
    return touched`)
  expect(touched).toEqual(['a.json'])
})

test.each([1, 2])('random outside changes leave the store equal to the folder (seed %i)', async (seed) => {
  const { dir, run, sees } = await tabOn(SITE)
  await run('open()')
  const random = seeded(seed)
  const anyPath = () => Array.from({ length: 1 + random.below(3) }, () => random.pick(['p', 'q'])).join('/')
  const changes = [
    (step) => write(dir, { [`${anyPath()}/${random.below(3)}.json`]: `${step}` }),
    (step) => write(dir, { [`${anyPath()}/${random.below(3)}.json`]: `${step}` }),
    () => fs.renameSync(`${dir}/${anyPath()}`, `${dir}/${anyPath()}`),
    () => fs.renameSync(`${dir}/${anyPath()}/0.json`, `${dir}/${anyPath()}/1.json`),
    () => fs.rmSync(`${dir}/${anyPath()}`, { recursive: true }),
  ]
  for (let step = 100; step < 220; step++) {
    try {
      random.pick(changes)(step)
    } catch ({ code }) {
      expect(['ENOENT', 'ENOTEMPTY', 'EINVAL']).toContain(code)
    }
    if (step % 20 === 19) await sees('contents()').toEqual(await inNode(dir))
  }
})

test('a burst of 5,000 files arrives whole', { timeout: 120_000 }, async () => {
  const { dir, run, sees } = await tabOn({ 'a.json': '1' })
  await run('open()')
  write(
    dir,
    many(5000, (i) => [`${i % 50}/${i % 3}/${i}.json`, `${i}`]),
  )
  await sees('Object.keys(contents()).length').toBe(5001)
  expect(await run('contents()')).toEqual(await inNode(dir))
})

test('a moved folder is found when the observer reports only that it has gone', async () => {
  const { dir, run, sees } = await tabOn({ 'a/b.json': '1', 'c/d.json': '2' })
  await run(`globalThis.FileSystemObserver = class { constructor(report) { globalThis.report = report } async observe() {} }
    return open()`)
  fs.renameSync(`${dir}/a`, `${dir}/c/a`)
  await run(`report([{ type: 'disappeared', relativePathComponents: ['a'] }])`)
  await sees('contents()').toEqual({ '/c/a/b.json': 1, '/c/d.json': 2 })
})

test('a file that is renamed from outside keeps its ui', async () => {
  const { dir, run, sees } = await tabOn(SITE)
  await run(`await open(); return store.setUi('/a.md', { draft: 'x' })`)
  fs.renameSync(`${dir}/a.md`, `${dir}/g/c.md`)
  await sees(`node('/g/c.md')?.ui`).toEqual({ draft: 'x' })
})

test('without an observer, the store compares when the tab gets the focus', async () => {
  const { dir, run, sees } = await tabOn(SITE)
  await run('delete globalThis.FileSystemObserver; return open()')
  write(dir, { 'g/n.yml': 'n: 5' })
  await run(`dispatchEvent(new Event('focus'))`)
  await sees(`node('/g/n.yml').data`).toEqual({ n: 5 })
})

test('an edit starts from the real file, even if its size and time are as they were', async () => {
  const { dir, run } = await tabOn({ 'a.yml': 'n: 1\nm: 1\n' })
  fs.utimesSync(`${dir}/a.yml`, 1e9, 1e9)
  await run('globalThis.store = await load(handle); return 0')
  write(dir, { 'a.yml': 'n: 1\nm: 2\n' })
  fs.utimesSync(`${dir}/a.yml`, 1e9, 1e9)
  await run(`store.edit('/a.yml', ({ data }) => { data.n++ })`)
  expect(filesIn(dir)).toEqual({ 'a.yml': 'n: 2\nm: 2\n' })
})

test('a file keeps its mode through a transaction', async () => {
  const { dir, run } = await tabOn({ 'a.yml': 'n: 1', 'b.yml': 'n: 1' })
  fs.chmodSync(`${dir}/a.yml`, 0o755)
  await run(
    `await open(); return store.transaction(async (tx) => { for (const path of ['/a.yml', '/b.yml']) await tx.edit(path, ({ data }) => { data.n++ }) })`,
  )
  expect(fs.statSync(`${dir}/a.yml`).mode & 0o777).toBe(0o755)
})

test('two tabs on one folder lose no update', async () => {
  const first = await tabOn({ 'a.yml': 'n: 0\n' })
  const count = `await open(); for (let i = 0; i < 20; i++) await store.edit('/a.yml', ({ data }) => { data.n++ }); return 0`
  await Promise.all([first, await first.newTab()].map(({ run }) => run(count)))
  expect(filesIn(first.dir)).toEqual({ 'a.yml': 'n: 40\n' })
})

test(
  'a tab that is closed at any call of a transaction leaves all of it or none',
  { timeout: 300_000 },
  async () => {
    const before = { 'a.yml': 'n: 1\n', 'd/b.yml': 'n: 1\n', 'c.yml': 'n: 1\n' }
    const after = { 'a.yml': 'n: 2\n', 'e/b.yml': 'n: 1\n' }
    const main = await tabOn(before)
    let stops = 0
    for (let last = 1; ; last += 2, stops++) {
      const { run, page } = await main.newTab()
      const hasEnded = await run(`await open()
      let calls = 0
      return new Promise((resolve) => {
        for (const [type, method] of [[FileSystemFileHandle, 'move'], [FileSystemWritableFileStream, 'close'], [FileSystemDirectoryHandle, 'removeEntry']]) {
          const real = type.prototype[method]
          type.prototype[method] = function (...args) { return ++calls >= ${last} ? new Promise(() => resolve(false)) : real.apply(this, args) }
        }
        store.transaction(async (tx) => {
          await tx.edit('/a.yml', ({ data }) => { data.n++ })
          await tx.move('/d', '/e')
          await tx.remove('/c.yml')
        }).then(() => resolve(true))
      })`)
      await page.close()
      expect(await main.run('selectWarnings((await load(handle)).getState())')).toEqual([])
      expect([before, after]).toContainEqual(filesIn(main.dir))
      if (hasEnded) break
      for (const name of fs.readdirSync(main.dir)) fs.rmSync(`${main.dir}/${name}`, { recursive: true })
      write(main.dir, before)
    }
    expect(stops).toBeGreaterThan(5)
  },
)

test('without permission to write, a change says so', async () => {
  const { dir, run } = await tabOn(SITE, { mayWrite: false })
  expect(
    await run(`await open(); return failure(store.edit('/g/n.yml', ({ data }) => { data.n++ }))`),
  ).toMatch(/^EACCES .*\/g\/n.yml.*Allow access/)
  expect(filesIn(dir)).toEqual(SITE)
})

test('a withdrawn permission is an error, and the records stay', async () => {
  const { run } = await tabOn(SITE)
  // Only a person can withdraw it, so the browser's refusal is imitated.
  await run(
    `await open(); FileSystemDirectoryHandle.prototype.values = () => { throw new DOMException('', 'NotAllowedError') }; return store.refresh()`,
  )
  expect(await run('selectErrors(store.getState())')).toMatchObject([{ path: '/', code: 'EACCES' }])
  expect(await run('Object.keys(contents())')).toHaveLength(3)
})

test('a full quota refuses the write, and keeps the old file', async () => {
  const { run, page } = await tabOn({})
  await (
    await page.context().newCDPSession(page)
  ).send('Storage.overrideQuotaForOrigin', { origin: new URL(page.url()).origin, quotaSize: 200_000 })
  await run(
    `handle = await navigator.storage.getDirectory(); await open(); return store.write('/a.md', 'old')`,
  )
  expect(await run(`failure(store.write('/a.md', 'x'.repeat(1e6), { overwrite: true }))`)).toMatch(
    /^ENOSPC .*quota/,
  )
  expect(await run(`(await store.read('/a.md')).text`)).toBe('old')
})

test.each([`store.write('/a:b.md', '')`, `store.move('/a.md', '/g/a:b.md')`])(
  '%s is refused for its name',
  async (call) => {
    const { dir, run } = await tabOn(SITE)
    expect(await run(`await open(); return failure(${call})`)).toMatch(/^EINVAL .*forbids that name/)
    expect(filesIn(dir)).toEqual(SITE)
  },
)

test('a dropped file is refused by its name', async () => {
  const { run } = await tabOn(SITE)
  expect(await run(`failure(load(await handle.getFileHandle('a.md')))`)).toContain('a.md is a file')
})

test('a removed folder is an error', async () => {
  const { dir, run, sees } = await tabOn(SITE)
  await run('open()')
  fs.rmSync(dir, { recursive: true })
  await sees('selectErrors(store.getState())').toMatchObject([
    { path: '/', message: expect.stringContaining('removed') },
  ])
  expect(await run(`failure(store.write('/b.md', ''))`)).toMatch(/^ENOENT/)
})

test('a folder with a symlink, which the browser cannot see, is not moved', async () => {
  const { dir, run } = await tabOn(SITE)
  fs.symlinkSync('b.md', `${dir}/g/link.md`)
  expect(await run(`await open(); return failure(store.move('/g', '/h'))`)).toMatch(/^ENOTEMPTY .*cannot see/)
  expect(fs.readdirSync(dir, { recursive: true }).sort()).toEqual([
    'a.md',
    'g',
    'g/b.md',
    'g/link.md',
    'g/n.yml',
  ])
})

test('a new file does not replace a symlink that the browser cannot see', async () => {
  const { dir, run } = await tabOn(SITE)
  fs.symlinkSync('a.md', `${dir}/link.md`)
  expect(await run(`await open(); return failure(store.write('/link.md', 'new'))`)).not.toBe('no error')
  expect(fs.readlinkSync(`${dir}/link.md`)).toBe('a.md')
})

test('a history undoes the move of a folder that has ignored files', async () => {
  const { dir, run } = await tabOn({ ...SITE, 'g/.keep': '' })
  const before = fs.readdirSync(dir, { recursive: true }).sort()
  await run(
    `await open(); const history = createHistory(store); await history.run('Move', (tx) => tx.move('/g', '/x/h', { updateLinks: true })); return history.undo()`,
  )
  expect(fs.readdirSync(dir, { recursive: true }).sort()).toEqual(before)
  expect(filesIn(dir)['a.md']).toBe(SITE['a.md'])
})
