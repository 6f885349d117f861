import { load, selectUi } from 'contexter-store'
import { persistUi } from 'contexter-store/browser'
import { expect, test } from 'vitest'
import { fixture, folder, write } from '../support/folders.js'
import { SITE } from '../support/mirrors.js'

const storageWith = (value) => ({
  value,
  getItem() {
    return this.value ?? null
  },
  setItem(_key, next) {
    this.value = next
  },
})

test('keeps the named fields, also for records that arrive later', async () => {
  const storage = storageWith()
  const before = await load(folder(SITE))
  persistUi(before, { storage })
  before.setUi('sub', { open: true, busy: true })
  const dir = folder()
  const after = await load(dir)
  persistUi(after, { storage })
  write(dir, SITE)
  await after.refresh()
  expect(selectUi(after.getState(), 'sub')).toEqual({ open: true })
})

test('version 1 opens whole, and a later version is left as it is', async () => {
  const store = await load(folder(SITE))
  persistUi(store, { storage: storageWith(fixture('ui-v1.json')), fields: ['open', 'selected'] })
  expect(['/', 'sub'].map((path) => selectUi(store.getState(), path))).toEqual([
    { selected: '/p.md' },
    { open: true },
  ])
  const later = storageWith('{"version": 2}')
  persistUi(store, { storage: later })
  expect(later.value).toBe('{"version": 2}')
})

test.each(['{', 'null', '{"version": 1, "ui": {"/sub": 5}}'])(
  'corrupt storage (%s) that is also full breaks nothing',
  async (value) => {
    const store = await load(folder(SITE))
    const errors = []
    store.on('error', (error) => errors.push(error.message))
    persistUi(store, { storage: { getItem: () => value, setItem: () => expect.unreachable('full') } })
    for (const open of [true, false, true]) store.setUi('sub', { open })
    expect(selectUi(store.getState(), 'sub')).toEqual({ open: true })
    expect(errors).toEqual([expect.stringContaining('Cannot save')])
  },
)
