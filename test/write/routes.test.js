import fs from 'node:fs'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { folder, live, project } from '../support/folders.js'
import { HANDLERS } from '../support/handlers.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'
import { APP, develop, filesIn, settings } from '../support/vite.js'

const FILES = {
  'a.json': '{"n": 0}',
  'package.json': '{}',
  'notes.txt': '',
  'd/draft.yml': 'draft: true',
  'd/ok.yml': 'a: 1',
  'e/ok.yml': 'a: 1',
  'e/secret.yml': 'a: 1',
  'broken.yml': '[',
  '.env.json': '1',
}
const OPTIONS = { filter: ({ data, path }) => !data?.draft || path.dir === '/open', ignored: 'e/secret.yml' }

describe.each(HANDLERS)('through %s', (_name, createHandler) => {
  async function serve(options = { writable: true }) {
    const dir = folder(FILES)
    fs.symlinkSync('.env.json', `${dir}/link.json`)
    const { url } = await listen(createHandler((await live(dir, OPTIONS)).store, options))
    const before = filesIn(dir)
    return { dir, url, ...mirrorOf(url), isUnchanged: () => expect(filesIn(dir)).toEqual(before) }
  }
  const post = (url, body, headers) =>
    fetch(`${url}/@call`, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    })

  test('writing is off unless it is turned on', async () => {
    const { mirror, isUnchanged } = await serve({})
    await expect(mirror.remove('a.json')).rejects.toMatchObject({
      code: 'FORBIDDEN',
      message: expect.stringContaining('"writable"'),
    })
    isUnchanged()
  })

  test('another site, a form and a huge body are refused', async () => {
    const { url, isUnchanged } = await serve()
    const body = JSON.stringify({ type: 'remove', path: '/a.json' })
    for (const headers of [
      { origin: 'http://example.com' },
      { origin: 'null' },
      { 'content-type': 'text/plain' },
      { 'content-type': 'application/x-www-form-urlencoded' },
    ])
      expect((await post(url, body, headers)).status).toBe(403)
    expect((await post(url, '{"type": "move", "path": "/a.json"}')).status).toBe(400)
    expect((await post(url, body + ' '.repeat(17 * 2 ** 20))).status).toBe(413)
    isUnchanged()
    expect((await post(url, body, { origin: url })).status).toBe(200)
  })

  test.each([
    'package.yaml',
    'npm-shrinkwrap.json',
    'lefthook.yml',
    'netlify.toml',
    'babel.config.json',
    'NODE_MODULES/a.json',
  ])('a mirror cannot write %s', async (path) => {
    const { mirror, isUnchanged } = await serve()
    await expect(mirror.write(path, '{}')).rejects.toMatchObject({ code: 'FORBIDDEN' })
    isUnchanged()
  })

  test('a mirror reaches only what is, or could be, a record', async () => {
    const { mirror, isUnchanged } = await serve()
    const calls = [
      ...[
        'package.json',
        'notes.txt',
        'new.js',
        'd/draft.yml',
        'e/secret.yml',
        'link.json',
        'broken.yml',
      ].flatMap((path) => [
        mirror.write(path, '1', { overwrite: true }),
        mirror.move('a.json', path.replace('link', '.link'), { overwrite: true }),
      ]),
      ...['d/draft.yml', 'notes.txt', 'broken.yml', 'link.json'].flatMap((path) => [
        mirror.read(path),
        mirror.move(path, 'shown.md'),
      ]),
      mirror.move('d', 'open'),
      mirror.move('e', 'f'),
      mirror.remove('d/draft.yml'),
    ]
    expect(new Set(await Promise.all(calls.map((call) => call.catch((error) => error.code))))).toEqual(
      new Set(['FORBIDDEN']),
    )
    isUnchanged()
    await mirror.move('d', 'elsewhere')
  })

  test('a change that is too large names its file, and later ones go through', async () => {
    const { mirror, dir } = await serve()
    await expect(mirror.write('big.md', 'x'.repeat(17 * 2 ** 20))).rejects.toMatchObject({
      code: 'EFBIG',
      message: expect.stringContaining('/big.md'),
    })
    for (let i = 0; i < 3; i++) await mirror.edit('a.json', ({ data }) => data.n++)
    expect(filesIn(dir)['a.json']).toBe('{"n": 3}')
  })

  test('authorize also decides on the path behind a symlink', async () => {
    const dir = folder({ 'private/a.json': '1', 'b.json': '1' })
    fs.symlinkSync('private', `${dir}/alias`)
    const authorize = (_request, { path, to = '' }) => !`${path} ${to}`.includes('/private/')
    const { url } = await listen(createHandler((await live(dir)).store, { writable: true, authorize }))
    const { mirror } = mirrorOf(url)
    for (const call of [
      () => mirror.edit('alias/a.json', (file) => void file.data++),
      () => mirror.remove('alias/a.json'),
      () => mirror.move('b.json', 'alias/b.json'),
    ])
      await expect(call()).rejects.toThrow('does not allow you')
    expect(fs.readdirSync(`${dir}/private`)).toEqual(['a.json'])
  })

  test('authorize decides on each change, by its tidy path', async () => {
    const asked = []
    const { mirror } = await serve({
      writable: true,
      authorize: async (request, change) => (asked.push([request.method, change]), change.type === 'edit'),
    })
    await mirror.edit('d/../a.json', ({ data }) => data.n++)
    await expect(mirror.move('a.json', 'b.json')).rejects.toMatchObject({ code: 'FORBIDDEN' })
    expect(asked).toEqual([
      ['POST', { type: 'edit', path: '/a.json' }],
      ['POST', { type: 'move', path: '/a.json', to: '/b.json' }],
    ])
  })
})

test('a change whose answer was lost is not sent again, and one that a browser repeats is made once', async () => {
  const dir = folder({ 'a.json': '{"n": 0}' })
  const handler = createHandler(await load(dir), {
    writable: true,
    authorize: (request) => (request.headers.origin || request.socket.destroy(), true),
  })
  const { url } = await listen(handler)
  await expect(mirrorOf(url).mirror.edit('a.json', ({ data }) => data.n++)).rejects.toMatchObject({
    code: 'DISCONNECTED',
  })
  await expect.poll(() => filesIn(dir)).toEqual({ 'a.json': '{"n": 1}' })
  const body = JSON.stringify({ type: 'write', path: '/b.json', content: '1', id: 'same' })
  for (let i = 0; i < 2; i++)
    expect(
      (
        await fetch(`${url}/@call`, {
          method: 'POST',
          body,
          headers: { 'content-type': 'application/json', origin: url },
        })
      ).status,
    ).toBe(200)
})

test('two browsers lose no update through Vite, and useEdit shows its state', async () => {
  const root = project({
    ...APP,
    'content/a.json': '{"n": 0}',
    'main.js': `import { ContextProvider, useContext, useEdit } from 'contexter-store/react'
      import { createElement as h } from 'react'
      import { createRoot } from 'react-dom/client'
      import { store } from 'virtual:contexter-store'
      function Counter() {
        const { edit, pending, error } = useEdit('/a.json')
        globalThis.edit = edit
        globalThis.wasPending ||= pending
        return [useContext('/a.json').data.n, pending, error?.code].join(' ')
      }
      createRoot(document.querySelector('h1')).render(h(ContextProvider, { store }, h(Counter)))`,
  })
  const { url } = await develop(settings(root, { writable: true, lazy: true }))
  const tabs = [await visit(url), await visit(url)]
  for (const { sees } of tabs) await sees('h1', '0 false ')
  await Promise.all(
    tabs.map(({ page }) =>
      page.evaluate(() =>
        Promise.all(Array.from({ length: 50 }, () => globalThis.edit(({ data }) => data.n++))),
      ),
    ),
  )
  for (const { sees } of tabs) await sees('h1', '100 false ')
  expect(
    await tabs[0].page.evaluate(async () => [
      await globalThis.edit(({ data }) => (data.n = NaN)),
      globalThis.wasPending,
    ]),
  ).toEqual([false, true])
  await tabs[0].sees('h1', '100 false UNWRITABLE')
})
