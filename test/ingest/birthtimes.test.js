import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { selectUi } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { folder, live, write } from '../support/folders.js'

/** Node's `fs` as it is where the file system keeps no birth time. Every new file gets the inode of `reused.json`. */
function withoutBirthtimes(birthtimeOf) {
  const patch = (stat) => (path) => {
    const stats = stat(path)
    stats.birthtimeMs = birthtimeOf(stats)
    if (/reused|unrelated/.test(path)) stats.ino = 7
    return stats
  }
  return { ...fs, statSync: patch(fs.statSync), lstatSync: patch(fs.lstatSync) }
}

describe.each([
  ['the ctime', (stats) => stats.ctimeMs],
  ['0', () => 0],
])('where birthtime is %s', (_name, birthtimeOf) => {
  async function open(files) {
    const dir = folder(files)
    const watching = await live(dir, { fs: withoutBirthtimes(birthtimeOf) })
    // The file system's clock must tick, or a new time would equal the old one.
    await setTimeout(20)
    return { dir, ...watching }
  }

  test('a renamed file, and a folder that has gained a file since the scan, keep their ui', async () => {
    const { dir, store, node } = await open({ 'a.json': '1', 'old/b.json': '1' })
    write(dir, { 'old/c.json': '1' })
    await expect.poll(() => node('old/c.json')).toBeDefined()
    store.setUi(['a.json', 'old', 'old/b.json'].map((was) => [was, { was }]))
    fs.renameSync(`${dir}/a.json`, `${dir}/z.json`)
    fs.renameSync(`${dir}/old`, `${dir}/new`)
    await expect
      .poll(() => ['z.json', 'new', 'new/b.json'].map((path) => selectUi(store.getState(), path).was))
      .toEqual(['a.json', 'old', 'old/b.json'])
  })

  test("a new file on a deleted one's inode starts without ui", async () => {
    const { dir, store, node } = await open({ 'reused.json': '1' })
    store.setUi('reused.json', { selected: true })
    fs.rmSync(`${dir}/reused.json`)
    write(dir, { 'unrelated.json': '2' })
    await expect.poll(() => node('unrelated.json')?.ui).toEqual({})
  })
})
