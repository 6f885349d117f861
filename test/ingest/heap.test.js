import { expect, test } from 'vitest'
import { folder, many } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

/**
 * The bytes of data that an edit leaves behind: the least of three stretches of 10,000 edits. A leak shows in
 * each, while compiled code and tables that grow once do not.
 */
async function bytesKeptPerEdit(planted = '') {
  const dir = folder(many(1000, (i) => [`${i % 10}/${i}.json`, '{"n": 0}']))
  const source = `${prelude(dir)}
    import { getHeapSpaceStatistics } from 'node:v8'
    const store = watch(dir, { relations: { '*': { self: (file, query) => query.get(file.path.relative).data.n } } })
    await store.ready
    ${planted}
    let round = 0
    async function edit(rounds) {
      for (const end = round + rounds; round < end; ) {
        const last = (++round % 4) * 250 + 249
        for (let i = last - 249; i <= last; i++) fs.writeFileSync(dir + '/' + (i % 10) + '/' + i + '.json', JSON.stringify({ n: round }))
        await until(() => selectContext(store.getState()).dir[9][last + '.json'].self === round)
      }
      await store.refresh()
      for (let i = 0; i < 3; i++) gc()
      const data = getHeapSpaceStatistics().filter(({ space_name }) => !/code|trusted/.test(space_name))
      return data.reduce((sum, space) => sum + space.space_used_size, 0)
    }
    const heaps = [await edit(30), await edit(40), await edit(40), await edit(40)]
    await store.close()
    print(Math.min(...heaps.slice(1).map((heap, i) => heap - heaps[i])) / 10_000)`
  return script(source, { flags: ['--expose-gc', '--no-opt', '--no-flush-bytecode'] })
}

/** Less than the smallest object. For 100,000 edits, it is also under a tenth of the heap. */
const NOISE_BYTES = 8

test('edits leave nothing on the heap', { timeout: 300_000 }, async () => {
  expect(await bytesKeptPerEdit()).toBeLessThan(NOISE_BYTES)
})

test('a leak of one small object per edit would be seen', { timeout: 300_000 }, async () => {
  const planted = "const leak = []; store.on('updating', (file) => leak.push({ n: file.data.n }))"
  expect(await bytesKeptPerEdit(planted)).toBeGreaterThan(2 * NOISE_BYTES)
})
