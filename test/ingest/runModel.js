import assert from 'node:assert'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { setImmediate, setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import * as library from 'contexter-store'
import { seeded } from '../support/random.js'
import { diskView } from './diskView.js'
import { operations, storeCalls } from './operations.js'

const { load, selectContext } = library

/** Applies random operations to a real folder, and at each rest compares the watching store with a fresh load. */
export async function runModel({ seed, count, patienceMs = 10_000, watch = library.watch }) {
  const random = seeded(seed)
  const base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'contexter-model-')))
  const root = path.join(base, 'root')
  for (const name of ['root', 'beyond']) fs.mkdirSync(path.join(base, name))
  const all = seed % 2 === 0
  const store = watch(root, { all, settleMs: 10 })
  const troubles = []
  store.on('error', (error) => troubles.push(error))
  store.subscribe(selectContext)
  const calls = []
  const choices = Object.entries({ ...operations(base, random), ...storeCalls(store, random, calls) })
  const log = []
  let applied = 0
  let rests = 0

  try {
    await store.ready
    while (applied < count) {
      for (let left = 1 + random.below(12); left > 0; left--) {
        const [name, operate] = random.pick(choices)
        try {
          const done = operate()
          if (done !== 'none') log.push(`${++applied} ${name} ${done}`)
        } catch (error) {
          // The disk refuses many random operations, such as a write to a folder.
          if (!error.code) throw error
        }
        // The store meets the next operation at a random stage of its work.
        if (random.chance(0.4)) await (random.chance(0.6) ? setImmediate() : setTimeout(random.below(14)))
      }
      await Promise.all(calls.splice(0))
      const fresh = (await load(root, { all })).getState()
      const expected = diskView(fresh)
      const deadline = Date.now() + patienceMs
      while (!isDeepStrictEqual(diskView(store.getState()), expected) && Date.now() < deadline)
        await setTimeout(2)
      assert.deepStrictEqual(diskView(store.getState()), expected)
      assert.deepStrictEqual(namesIn(selectContext(store.getState()).dir), namesIn(selectContext(fresh).dir))
      assert.deepStrictEqual(troubles, [])
      log.push('rest')
      rests++
    }
    return { applied, rests }
  } catch (cause) {
    throw new Error(`The model failed with seed ${seed}, after:\n${log.join('\n')}\n${cause.message}`, {
      cause,
    })
  } finally {
    await store.close()
    fs.rmSync(base, { recursive: true, force: true })
  }
}

const namesIn = (branch) =>
  Object.entries(branch).map(([name, node]) => (node.kind === 'file' ? name : [name, namesIn(node)]))
