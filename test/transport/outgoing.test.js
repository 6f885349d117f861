import fs from 'node:fs'
import { load } from 'contexter-store'
import { references } from 'contexter-store/plugins'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

test('/api passes on no data from outside the root through a relation', async () => {
  const base = folder({
    'out.yml': 'secret: 1',
    'root/a.md': '---\ndata: [link.yml, b.yml]\n---',
    'root/b.yml': '1',
  })
  fs.symlinkSync('../out.yml', `${base}/root/link.yml`)
  const store = await load(`${base}/root`, {
    relations: { page: { model: references('data') } },
  })
  const [inside, all] = [
    await listen(createHandler(store)),
    await listen(createHandler(store, { outside: true })),
  ]
  const model = async ({ url }) => (await (await fetch(`${url}/api/a.md`)).json()).model
  expect([await model(inside), await model(all)]).toEqual([
    [null, 1],
    [{ secret: 1 }, 1],
  ])
  write(base, { 'root/b.yml': '2' })
  await store.refresh()
  expect(await model(inside)).toEqual([null, 2])
  expect(await (await fetch(`${inside.url}/api`)).text()).not.toContain('secret')
})
