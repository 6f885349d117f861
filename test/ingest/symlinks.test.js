import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { selectContext, selectErrors } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { folder, live, many, paths, write } from '../support/folders.js'

describe('the root', () => {
  const CHANGES = {
    'deleted and made again': async (base, { store }) => {
      fs.rmSync(`${base}/one`, { recursive: true })
      await expect.poll(() => store.getState().files.size).toBe(1)
      write(base, { 'one/sub/a.json': '2' })
    },
    'made again at once': (base) => {
      fs.rmSync(`${base}/one`, { recursive: true })
      write(base, { 'one/sub/a.json': '2' })
    },
    'swapped by mv': (base) => {
      fs.renameSync(`${base}/one`, `${base}/old`)
      fs.renameSync(`${base}/two`, `${base}/one`)
    },
    'pointed elsewhere': (base) => {
      fs.symlinkSync('two', `${base}/next`)
      fs.renameSync(`${base}/next`, `${base}/link`)
    },
  }
  test.each(Object.keys(CHANGES))('%s: two stores follow, and stay live', async (how) => {
    const base = folder({ 'one/sub/a.json': '1', 'two/sub/a.json': '2' })
    fs.symlinkSync('one', `${base}/link`)
    const both = [await live(`${base}/link`), await live(`${base}/link`)]
    const values = () => both.map(({ node }) => node('sub/a.json')?.data)
    await CHANGES[how](base, both[0])
    await expect.poll(values).toEqual([2, 2])
    write(base, { 'link/sub/a.json': '3' })
    await expect.poll(values).toEqual([3, 3])
  })
})

describe('links and odd entries', () => {
  test('a dangling link, a cycle, two links to one folder, and a pipe', async () => {
    const base = folder({ 'root/real/a.json': '1' })
    const dir = `${base}/root`
    const links = {
      'dangling.json': '../later/b.json',
      'real/loop': '..',
      'self.json': 'self.json',
      one: 'real',
      two: 'real',
    }
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${dir}/${name}`)
    execFileSync('mkfifo', [`${dir}/pipe.json`])
    const { store, node } = await live(dir)
    expect(paths(selectContext(store.getState()).datafiles)).toEqual([
      '/one/a.json',
      '/real/a.json',
      '/two/a.json',
    ])
    expect(selectErrors(store.getState()).map(({ path, code }) => `${path} ${code}`)).toEqual([
      '/dangling.json ENOENT',
      '/self.json ELOOP',
    ])

    write(base, { 'later/b.json': '5', 'root/real/a.json': '2' })
    await expect
      .poll(() => ['dangling.json', 'one/a.json', 'two/a.json'].map((path) => node(path).data))
      .toEqual([5, 2, 2])
    write(base, { 'later/b.json': '6' })
    await expect.poll(() => node('dangling.json').data).toBe(6)
  })
})

test('folders that all link to each other do not multiply without end', async () => {
  const dir = folder(many(8, (i) => [`${i}/a.json`, '1']))
  for (let i = 0; i < 64; i++) fs.symlinkSync(`../${i % 8}`, `${dir}/${i >> 3}/to${i % 8}`)
  expect(selectContext((await live(dir)).store.getState()).datafiles).toHaveLength(8 * (1 + 7 + 7 * 6))
})
