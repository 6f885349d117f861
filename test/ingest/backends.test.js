import fs from 'node:fs'
import { watch } from 'contexter-store'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { agrees, folder, live, many, write } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'
import { actAsMacos, replaceWatch, spyOnWatches } from '../support/watches.js'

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

test('at the watch limit, an error names the setting and polling takes over', async () => {
  const dir = folder(many(20, (i) => [`${i}/a.json`, '1']))
  // The limit belongs to the whole machine, so the call that would meet it is made to fail in its place.
  const errors = await script(`${prelude(dir)}
    const real = fs.watch
    let left = 8
    fs.watch = (...args) => {
      if (left-- > 0) return real(...args)
      throw Object.assign(new Error('ENOSPC: System limit for number of file watchers reached'), { code: 'ENOSPC' })
    }
    syncBuiltinESMExports()
    const store = watch(dir)
    const errors = []
    store.on('error', (error) => errors.push(error.message))
    await store.ready
    for (const value of [2, 3]) {
      for (let i = 0; i < 19 + value; i++) {
        fs.mkdirSync(dir + '/' + i, { recursive: true })
        fs.writeFileSync(dir + '/' + i + '/a.json', String(value))
      }
      await until(() => selectContext(store.getState()).datafiles.filter((file) => file.data === value).length === 19 + value)
    }
    await store.close()
    print(errors)`)
  expect(errors).toEqual([expect.stringMatching(/polled.*fs\.inotify\.max_user_watches/)])
})

test.each(['yes', 'on', '1', 'TRUE'])('CHOKIDAR_USEPOLLING=%s polls, and edits arrive', async (value) => {
  vi.stubEnv('CHOKIDAR_USEPOLLING', value)
  vi.stubEnv('CHOKIDAR_INTERVAL', '10')
  onTestFinished(() => vi.unstubAllEnvs())
  const watches = spyOnWatches()
  const dir = folder({ 'a.json': '1' })
  const { node } = await live(dir, { chokidar: { interval: 1e6 } })
  write(dir, { 'a.json': '22' })
  await expect.poll(() => node('a.json').data).toBe(22)
  expect(watches).toEqual([])
})

test.each(['0', 'False', ''])('CHOKIDAR_USEPOLLING=%s overrules the option', async (value) => {
  vi.stubEnv('CHOKIDAR_USEPOLLING', value)
  onTestFinished(() => vi.unstubAllEnvs())
  const dir = folder({ 'a.json': '1' })
  const { node } = await live(dir, { chokidar: { usePolling: true, interval: 1e6 } })
  write(dir, { 'a.json': '2' })
  await expect.poll(() => node('a.json').data).toBe(2)
})

test('with awaitWriteFinish, a folder may be replaced by a file', async () => {
  const dir = folder({ 'sub.json/a.json': '1', 'sub.json/b.json': '1' })
  const { store } = await live(dir, {
    chokidar: { awaitWriteFinish: { stabilityThreshold: 20, pollInterval: 5 } },
  })
  fs.rmSync(`${dir}/sub.json`, { recursive: true })
  write(dir, { 'sub.json': '2' })
  await agrees(store, dir)
})

test('a live watch that fails with EPERM, while its folder still opens, is taken up again and reported', async () => {
  const watches = spyOnWatches()
  const dir = folder({ 'sub/a.json': '1' })
  const { store, node } = await live(dir, { chokidar: { interval: 10 } })
  const errors = []
  store.on('error', (error) => errors.push(error.message))
  const { watcher } = watches.find(({ path }) => path === `${dir}/sub`)
  watcher.emit('error', Object.assign(new Error('operation not permitted'), { code: 'EPERM' }))
  for (const value of [2, 3]) {
    write(dir, { 'sub/a.json': `${value}` })
    await expect.poll(() => node('sub/a.json').data).toBe(value)
  }
  expect(errors).toEqual([expect.stringMatching(/Cannot watch \/sub \(EPERM\), so it is polled/)])
})

describe('as on macOS and Windows', () => {
  test('one recursive watch serves the tree and its links, and one more each folder outside it', async () => {
    actAsMacos()
    const watches = spyOnWatches()
    const base = folder({ ...many(30, (i) => [`root/${i}/deep/a.json`, '1']), 'out/deep/b.json': '1' })
    fs.symlinkSync('../../out', `${base}/root/1/out`)
    fs.symlinkSync('../3/deep/a.json', `${base}/root/2/link.json`)
    const { store } = await live(`${base}/root`)
    expect(
      watches
        .filter(({ path }) => path.startsWith(`${base}/`))
        .map(({ path, recursive }) => [path, recursive]),
    ).toEqual([
      [`${base}/root`, true],
      [`${base}/out`, true],
    ])
    write(base, { 'root/3/deep/a.json': '2', 'root/new/er/c.json': '3', 'out/deep/b.json': '4' })
    await agrees(store, `${base}/root`)
  })

  test('awaitWriteFinish works through it', async () => {
    actAsMacos()
    const dir = folder({ 'a/b/c.json': '1' })
    const { store } = await live(dir, {
      chokidar: { awaitWriteFinish: { stabilityThreshold: 20, pollInterval: 5 } },
    })
    write(dir, { 'a/b/c.json': '22', 'a/d.json': '3' })
    await agrees(store, dir)
  })

  test('advice names no Linux setting', async () => {
    actAsMacos()
    replaceWatch(() => {
      throw Object.assign(new Error('too many open files'), { code: 'EMFILE' })
    })
    const store = watch(folder())
    onTestFinished(() => store.close())
    const error = await new Promise((resolve) => store.on('error', resolve))
    expect(error.message).toMatch(/polled until it can be\. Raise the open files limit with ulimit -n\.$/)
  })
})
