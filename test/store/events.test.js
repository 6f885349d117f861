import { expect, test } from 'vitest'
import { folder, live, write } from '../support/folders.js'
import { script } from '../support/processes.js'

test('one that throws is reported, and stops neither the others nor ingestion', async () => {
  const dir = folder({ 'a.json': '1' })
  const { store, node } = await live(dir)
  const errors = new Set()
  const seen = []
  store.on('error', (error) => errors.add(error.message))
  store.subscribe(() => expect.unreachable('in subscribe'))
  store.on('updating', async () => expect.unreachable('in updating'))
  store.on('updating', (file, previous) => seen.push([previous.data, file.data, node('a.json').data]))
  write(dir, { 'a.json': '2' })
  await expect.poll(() => errors.size).toBe(2)
  expect(seen[0]).toEqual([1, 2, 2])
  write(dir, { 'a.json': '3' })
  await expect.poll(() => node('a.json').data).toBe(3)
})

test('without an error listener, it is a process warning', async () => {
  const source = `import { load } from 'contexter-store'
      process.on('warning', (warning) => console.log(JSON.stringify(warning.message)))
      const store = await load(${JSON.stringify(folder())})
      store.subscribe(() => { throw new Error('mine') })
      store.setUi('/', { open: true })`
  expect(await script(source)).toBe('mine')
})
