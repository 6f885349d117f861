// What needs a process of its own: permissions, system limits, handles and the heap.
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder, many } from './support/folders.js'
import { script } from './support/processes.js'

const prelude = (dir) => `
  import fs from 'node:fs'
  import { syncBuiltinESMExports } from 'node:module'
  import { setTimeout } from 'node:timers/promises'
  import { load, selectContext, selectErrors, selectNode, watch } from 'contexter-store'
  const dir = ${JSON.stringify(dir)}
  const until = async (holds) => { while (!holds()) await setTimeout(5) }
  const print = (value) => console.log(JSON.stringify(value))
`

test('what cannot be read is reported, and comes back when it can', async () => {
  const dir = folder()
  fs.chmodSync(dir, 0o777)
  const result = await script(`${prelude(dir)}
    // Root may read anything, so this runs as nobody, once the lazy modules have loaded.
    const first = watch(dir)
    await first.ready.then(first.close)
    if (process.getuid() === 0) process.setuid(65534)
    fs.mkdirSync(dir + '/shut')
    for (const name of ['a.jsonl', 'shut/b.json', 'c.json']) fs.writeFileSync(dir + '/' + name, '1')
    const chmod = (mode) => ['a.jsonl', 'shut'].forEach((name) => fs.chmodSync(dir + '/' + name, mode))
    chmod(0)
    const store = watch(dir)
    await store.ready
    const errors = () => selectErrors(store.getState()).map(({ path, code }) => path + ' ' + code)
    const seen = [errors()]
    chmod(0o755)
    await until(() => errors().length === 0)
    fs.writeFileSync(dir + '/shut/b.json', '2')
    await until(() => selectNode(store.getState(), 'shut/b.json')?.data === 2)
    chmod(0)
    await until(() => errors().length === 2)
    print([...seen, errors()])
    chmod(0o755)
    await store.close()`)
  expect(result).toEqual(Array(2).fill(['/a.jsonl EACCES', '/shut EACCES']))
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

test('the heap after 100,000 edits is within 10% of that after 1,000', { timeout: 300_000 }, async () => {
  const dir = folder(many(1000, (i) => [`${i % 10}/${i}.json`, '{"n": 0}']))
  const [early, late] = await script(
    `${prelude(dir)}
    const store = watch(dir, { relations: { '*': { self: (file, query) => query.get(file.path.relative).data.n } } })
    await store.ready
    const heaps = []
    for (let round = 1; round <= 400; round++) {
      const last = (round % 4) * 250 + 249
      for (let i = last - 249; i <= last; i++) fs.writeFileSync(dir + '/' + (i % 10) + '/' + i + '.json', JSON.stringify({ n: round }))
      await until(() => selectContext(store.getState()).dir[9][last + '.json'].self === round)
      if (round !== 4 && round !== 400) continue
      for (let i = 0; i < 3; i++) gc()
      heaps.push(process.memoryUsage().heapUsed)
    }
    await store.close()
    print(heaps)`,
    { flags: ['--expose-gc'] },
  )
  expect(late / early).toBeLessThan(1.1)
})

test('a JSON-only folder loads no other parser, and no feature that it did not ask for', async () => {
  const dir = folder({ 'a.json': '{"a": 1}', 'log.txt': '' })
  const hook = `import fs from 'node:fs'
    export function load(url, context, next) {
      fs.appendFileSync(${JSON.stringify(`${dir}/log.txt`)}, url + '\\n')
      return next(url, context)
    }`
  await script(`import { register } from 'node:module'
    register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)}))
    const { load } = await import('contexter-store')
    console.log((await load(${JSON.stringify(dir)})).getState().files.size)`)
  const packages = new Set(fs.readFileSync(`${dir}/log.txt`, 'utf8').match(/(?<=node_modules\/)[^/]+/g))
  expect([...packages].sort()).toEqual(['immer', 'reselect', 'upath', 'zustand'])
})
