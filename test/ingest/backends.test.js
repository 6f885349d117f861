import fs from 'node:fs'
import { expect, test } from 'vitest'
import { agrees, folder, live, many, write } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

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
