import { setTimeout } from 'node:timers/promises'
import { watch } from 'contexter-store'
import { expect, test } from 'vitest'
import { barrier, folder, live, many } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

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

test('an idle store does not touch the disk, and closing at any moment leaves no handle', async () => {
  const dir = folder(many(900, (i) => [`${i % 90}/${i}.yml`, 'n: 1']))
  const result = await script(`${prelude(dir)}
    for (const ms of [0, 1, 2, 5, 10, 20, 40, 80, 160]) {
      const early = watch(dir, { workers: ms % 20 ? false : 1 })
      await setTimeout(ms)
      await early.close()
    }
    const store = watch(dir)
    await store.ready
    let calls = 0
    for (const name of ['statSync', 'lstatSync', 'readdirSync', 'readFileSync']) {
      const real = fs[name]
      fs[name] = (...args) => (calls++, real(...args))
    }
    // Only time can show that nothing happens: three periods of the polling that must not be on.
    await setTimeout(1500)
    const timers = process.getActiveResourcesInfo().filter((name) => name === 'Timeout')
    await store.close()
    print({ calls, timers })`)
  expect(result).toEqual({ calls: 0, timers: [] })
})
