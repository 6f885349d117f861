import { selectWarnings } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, live, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

const filter = (file) => !file.data.draft
const post = (draft) => `---\ndraft: ${draft}\n---\nSecret`

test('a filter runs after the schema, and follows edits both ways', async () => {
  const dir = folder({ 'sub/a.md': post('"yes"'), 'b.md': '[a](sub/a.md)' })
  const schemas = { '**': z.object({ draft: z.stringbool().default(false) }) }
  const { store, events, node } = await live(dir, { filter, schemas, plugins: [pages({ links: true })] })
  expect(node('sub')).toBeUndefined()
  expect(selectWarnings(store.getState())[0].message).toEqual(
    expect.stringContaining('the filter leaves out'),
  )
  write(dir, { 'sub/a.md': post('"no"') })
  await expect.poll(() => selectWarnings(store.getState())).toEqual([])
  write(dir, { 'sub/a.md': post('"yes"') })
  await expect.poll(() => events).toEqual(['adding /sub/a.md', 'deleting /sub/a.md'])
  expect(node('sub')).toBeUndefined()
})

test('of a file that cannot be judged, only the path and the error go out', async () => {
  const dir = folder({ 'a.md': post(false), 'b.json': 'null', 'c.md': post(true) })
  const { store, node } = await live(dir, { filter })
  const { url } = await listen(createHandler(store))
  const mirrored = mirrorOf(url)
  await mirrored.mirror.ready
  write(dir, { 'a.md': post('[true') })
  await expect.poll(() => mirrored.node('a.md').error?.code).toBe('PARSE')
  expect(node('a.md').content).toBe('Secret')
  expect(mirrored.node('a.md').content).toBeUndefined()
  expect(node('b.json').error.message).toMatch(/^The filter failed/)
  expect(toSnapshot(store)).not.toContain('Secret')
  for (const route of [
    'api',
    'files/a.md',
    'render/a.md',
    'files/c.md',
    '@batch?wants=[["record","/a.md"],["render","/c.md"]]',
  ])
    expect(await (await fetch(`${url}/${route}`)).text()).not.toContain('Secret')
})
