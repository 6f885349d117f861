import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { selectContext } from 'contexter-store'
import { expect, test } from 'vitest'
import { agrees, folder, live, many, write } from '../support/folders.js'
import { start } from '../support/processes.js'

test('a checkout of thousands of files takes a few commits', async () => {
  const dir = folder(many(3000, (i) => [`${i % 50}/${i}.json`, '1']))
  const git = (...args) => [
    'git',
    '-C',
    dir,
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'gc.auto=0',
    ...args,
  ]
  const run = (...args) => execFileSync('env', git(...args))
  const commit = () => [run('add', '-A'), run('commit', '-qm', 'files')]
  run('init', '-qb', 'one')
  commit()
  run('checkout', '-qb', 'two')
  fs.rmSync(`${dir}/7`, { recursive: true })
  write(
    dir,
    many(3000, (i) => [`${10 + (i % 50)}/${i + 10}.json`, '2']),
  )
  commit()

  const { store } = await live(dir)
  let commits = 0
  store.subscribe(() => commits++)
  expect((await start('env', git('checkout', '-q', 'one')).done).status).toBe(0)
  await agrees(store, dir)
  expect(commits).toBeLessThan(40)
})

test("20,000 rewrites overflow the kernel's queue, and all arrive", { timeout: 180_000 }, async () => {
  const files = (value) => many(20_000, (i) => [`${i % 100}/${i}.json`, value])
  const dir = folder(files('1'))
  const { store } = await live(dir)
  write(dir, files('2'))
  const arrived = () => selectContext(store.getState()).datafiles.filter((file) => file.data === 2).length
  await expect.poll(arrived, { timeout: 60_000 }).toBe(20_000)
})

test('files that change or vanish during the scan', async () => {
  const dir = folder(many(2000, (i) => [`${i % 20}/${i}.json`, '1']))
  let isDue = true
  function onFileData(_data, { path }) {
    if (!isDue || !path.relative.startsWith('/10/')) return
    isDue = false
    write(dir, { '0/0.json': '2', '19/19.json': '2', 'new/a.json': '2' })
    for (const name of ['1', '18']) fs.rmSync(`${dir}/${name}`, { recursive: true })
  }
  const { store, node } = await live(dir, { onFileData })
  expect(node('0/0.json').data).toBe(2)
  expect(node('19/19.json').data).toBe(2)
  expect(node('new/a.json').data).toBe(2)
  expect(node('1')).toBeUndefined()
  expect(node('18')).toBeUndefined()
  await agrees(store, dir)
})
