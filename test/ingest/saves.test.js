import fs from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { barrier, folder, live, write } from '../support/folders.js'

const besidesBarrier = (events) => events.filter((event) => !event.includes('barrier'))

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
