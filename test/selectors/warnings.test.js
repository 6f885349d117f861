import fs from 'node:fs'
import { load, selectNode, selectWarnings } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, live, project, write } from '../support/folders.js'
import { latin } from '../support/formats.js'
import { mirrorOf } from '../support/mirrors.js'
import { cli, listen } from '../support/processes.js'
import { APP, builtCode, develop, logger, settings } from '../support/vite.js'

const DOUBTFUL = {
  'a.yml': 'zip: 01234',
  'b.csv': 'kinds\nred|blue\ngreen|grey',
  'c.yml': latin('name: Dvo\xf8\xe1k'),
  'd.yml': 'a: 1',
}
const listed = (store) => selectWarnings(store.getState()).map(({ path, code }) => `${path} ${code}`)
const ALL = ['/a.yml NUMBER', '/b.csv TABLE', '/c.yml ENCODING']

test('come through threads, the cache, snapshots and mirrors, and go when they are settled', async () => {
  const [dir, cache] = [folder(DOUBTFUL), folder()]
  for (const options of [{ workers: 1 }, { cache }, { cache }])
    expect(listed(await load(dir, options))).toEqual(ALL)
  const settled = await load(dir, { cache, workers: 1, encoding: 'windows-1250' })
  expect(listed(settled)).toEqual(ALL.slice(0, 2))
  expect(selectNode(settled.getState(), 'c.yml').data.name).toBe('Dvořák')

  const { store, node } = await live(dir)
  const { mirror } = mirrorOf((await listen(createHandler(store))).url)
  await mirror.ready
  expect(listed(mirror)).toEqual(ALL)
  expect(listed(fromSnapshot(toSnapshot(store)))).toEqual(ALL)
  const before = selectWarnings(store.getState())
  write(dir, { 'd.yml': 'a: 2' })
  await mirror.refresh()
  expect(selectWarnings(store.getState())).toBe(before)
  expect(node('d.yml')).not.toHaveProperty('warnings')
  write(dir, { 'a.yml': 'zip: "01234"' })
  await expect.poll(() => listed(mirror)).toEqual(ALL.slice(1))
})

test('a relation named warnings wins on the file, and hides nothing from the list', async () => {
  const store = await load(folder(DOUBTFUL), { relations: { '*': { warnings: () => 'mine' } } })
  expect(selectNode(store.getState(), 'a.yml').warnings).toBe('mine')
  expect(listed(store)).toEqual(ALL)
})

test('a glob that matches nothing, and an empty root, are warnings for as long as that is so', async () => {
  const dir = `${folder({ 'content/.git': '' })}/content`
  const options = {
    schemas: { 'content/*.md': z.any(), '*.md': z.any() },
    collections: { posts: { pattern: 'content/**' } },
  }
  const { store } = await live(dir, options)
  const { mirror } = mirrorOf((await listen(createHandler(store))).url, { collections: options.collections })
  const named = () =>
    selectWarnings(mirror.getState()).map(
      ({ path, message }) => path + /(?:root|for|with) "(.*?)"/.exec(message)[1],
    )
  await expect.poll(named).toEqual(['/content', '/content/*.md', '/*.md', '/content/**'])
  write(dir, { 'a.md': '' })
  await expect.poll(named).toEqual(['/content/*.md', '/content/**'])
  write(dir, { 'content/a.md': '' })
  await expect.poll(named).toEqual([])
  fs.rmSync(`${dir}/a.md`)
  await expect.poll(named).toEqual(['/*.md'])
})

test('check prints them to stderr, and fails for them only with --strict', async () => {
  const dir = folder({ 'c.yml': DOUBTFUL['c.yml'] })
  expect(await cli(['check', dir])).toEqual({
    status: 0,
    stdout: '0 broken files of 1.\n',
    stderr: expect.stringMatching(/c\.yml:1:10: warning: .*"encoding"/),
  })
  expect((await cli(['check', dir, '--strict'])).status).toBe(1)
  expect(await cli(['check', dir, '--strict', '--encoding', 'windows-1250'])).toMatchObject({
    status: 0,
    stderr: '',
  })
})

test('Vite logs them, in development and in a build', async () => {
  const root = project({ ...APP, 'content/a.yml': DOUBTFUL['a.yml'] })
  for (const run of [develop, builtCode]) {
    const customLogger = logger()
    await run({ ...settings(root), customLogger })
    expect(customLogger.lines).toEqual([expect.stringContaining('content/a.yml:1:6: warning: 01234')])
  }
})
