import fs from 'node:fs'
import { load } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, many, write } from '../support/folders.js'
import { stopping } from '../support/stopping.js'
import { runProcesses } from './runProcesses.js'

const textOf = (dir, name) => fs.readFileSync(`${dir}/${name}`, 'utf8')

test('four processes lose no update, and tear no transaction', { timeout: 300_000 }, async () => {
  const { expected, found } = await runProcesses(folder(), { ms: 0, calls: 80 })
  expect(found).toEqual(expected)
})

/** Moves `b.md`, and lets `meanwhile` run between the plan and the commit of each try. Gives the number of tries. */
async function triesToMove(dir, meanwhile) {
  let tries = 0
  await (
    await load(dir)
  ).transaction(async (tx) => {
    await tx.move('b.md', 'c.md', { updateLinks: true })
    meanwhile(++tries)
  })
  return tries
}

const LINKED = { 'b.md': '# B', 'other.md': '', ...many(30, (i) => [`${i}.md`, '[b](b.md)']) }

test('updateLinks does not start again when an unrelated page is saved', async () => {
  const dir = folder(LINKED)
  expect(
    await triesToMove(dir, (n) => write(dir, { 'other.md': `[0](0.md) ${n}`, [`new${n}.md`]: '' })),
  ).toBe(1)
})

test.each(['new.md', 'other.md'])(
  'updateLinks updates a link that appears in %s before its commit',
  async (name) => {
    const dir = folder(LINKED)
    await triesToMove(dir, (n) => n === 1 && write(dir, { [name]: '[late](b.md)' }))
    expect(textOf(dir, name)).toBe('[late](c.md)')
  },
)

test('updateLinks warns of a link that appears during its commit', async () => {
  const dir = folder(LINKED)
  const isDue = (_count, name, [, to]) =>
    name === 'renameSync' && to.endsWith('/c.md') && write(dir, { 'new.md': '[late](b.md)' })
  const store = await load(dir, { fs: stopping(fs, isDue) })
  expect((await store.move('b.md', 'c.md', { updateLinks: true })).warnings).toMatchObject([
    { path: '/new.md', code: 'LINK' },
  ])
})
