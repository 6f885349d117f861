import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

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
