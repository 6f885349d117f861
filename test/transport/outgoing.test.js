import fs from 'node:fs'
import { load } from 'contexter-store'
import { pages, references } from 'contexter-store/plugins'
import { toSnapshot } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { withoutServerPaths } from '../../src/transport/server/withoutServerPaths.ts'
import { folder, live, write } from '../support/folders.js'
import { HANDLERS } from '../support/handlers.js'
import { mirrorOf } from '../support/mirrors.js'
import { plugin } from '../support/plugins.js'
import { listen } from '../support/processes.js'

describe.each(HANDLERS)('through %s', (_name, createHandler) => {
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
    expect(await model(inside)).toEqual([null, 1])
    expect(await model(all)).toEqual([{ secret: 1 }, 1])
    write(base, { 'root/b.yml': '2' })
    await store.refresh()
    expect(await model(inside)).toEqual([null, 2])
    expect(await (await fetch(`${inside.url}/api`)).text()).not.toContain('secret')
  })

  test("a hidden page's link warnings, and the absolute paths that a relation returns, do not go out", async () => {
    const base = folder({ 'out/a.md': '[x](hidden.md)', 'root/b.md': '[y](gone.md)' })
    fs.symlinkSync('../out', `${base}/root/link`)
    const store = await load(`${base}/root`, {
      plugins: [pages({ links: true })],
      relations: { page: { own: (file) => file.path } },
    })
    expect(toSnapshot(store)).toContain('gone.md')
    expect(toSnapshot(store)).not.toContain('hidden.md')
    const { url } = await listen(createHandler(store))
    expect((await (await fetch(`${url}/api/b.md`)).json()).own.full).toBe('/b.md')
  })

  test('nothing from behind a link that leaves the root goes out by any route, not even a name', async () => {
    const base = folder({ 'out/hidden-folder/hidden.json': '"hidden"', 'root/a.json': '1', 'root/t.txt': '' })
    fs.symlinkSync('../out', `${base}/root/link`)
    fs.mkdirSync(`${base}/root/real`)
    write(base, { 'root/real/b.json': '2' })
    fs.symlinkSync('../../root/real', `${base}/out/hidden-folder/back`)
    const plugins = [plugin({ render: (_file, context) => JSON.stringify(context) })]
    for (const all of [false, true]) {
      const { store } = await live(`${base}/root`, { plugins, all })
      const { url } = await listen(createHandler(store))
      const { mirror } = mirrorOf(url)
      await mirror.ready
      write(base, { [`out/hidden-${all}/c.json`]: '3' })
      await mirror.refresh()
      const texts = await Promise.all(
        ['/api', '/render/t.txt'].map(async (route) => (await fetch(url + route)).text()),
      )
      texts.push(await toSnapshot(store, { render: true }), [...mirror.getState().files.keys()].join())
      for (const text of texts) expect(text).toMatch(/^(?!.*(?:hidden|link)).*b\.json/)
      expect((await fetch(`${url}/api/link/hidden-folder`)).status).toBe(404)
      expect(toSnapshot(store, { outside: true })).toContain('/link/hidden-folder/hidden.json')
    }
  })
})

test('a name that only starts like the root stays in a message', () => {
  const sink = { state: { shape: { root: '/data' } }, recordAt: () => undefined }
  expect(withoutServerPaths(sink, 'Not /database.yml, /data.md or /data/a.yml in /data.')).toBe(
    'Not /database.yml, /data.md or /a.yml in /.',
  )
})
