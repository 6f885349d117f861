import tailwind from '@tailwindcss/vite'
import express from 'express'
import { createServer } from 'vite'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openTab, openWindow, visit } from '../support/browser.js'
import { project, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { listen, PROJECT, start } from '../support/processes.js'
import { APP, develop, settings } from '../support/vite.js'
import { spyOnWatches } from '../support/watches.js'

test('as a middleware, an edit to an HTML file in the folder reloads no page', async () => {
  const root = project({ 'content/a.html': 'one', 'other.html': 'one' })
  const vite = await createServer({
    ...settings(root),
    server: { middlewareMode: true, ws: false },
  })
  onTestFinished(() => vite.close())
  const send = vi.spyOn(vite.environments.client.hot, 'send')
  const types = () => send.mock.calls.map(([message]) => message.type)
  await expect.poll(() => vite.watcher.getWatched()[`${root}/content`]).toContain('a.html')
  write(root, { 'content/a.html': 'two' })
  await expect.poll(types).toEqual(['update'])
  write(root, { 'content/b.html': 'new' })
  await expect.poll(types).toEqual(['update', 'update'])
  write(root, { 'other.html': 'two' })
  await expect.poll(types).toContain('full-reload')
})

async function expectLive(root, tabs) {
  for (const tab of tabs) await tab.sees('h1', 'one')
  write(root, { 'content/a.json': '"two"' })
  for (const tab of tabs) await tab.sees('h1', 'two')
  expect(tabs.map(({ loads, complaints }) => [loads, complaints])).toEqual(tabs.map(() => [1, []]))
}

test('eight tabs are live, and can render and refresh', async () => {
  const root = project({ ...APP, 'content/p.md': 'Hi' })
  const { url } = await develop(settings(root))
  const context = await openWindow()
  const tabs = []
  while (tabs.length < 8) tabs.push(await openTab(context, url))
  await expectLive(root, tabs)
  expect(await tabs[0].page.evaluate("store.refresh().then(() => store.render('p.md'))")).toBe('<p>Hi</p>\n')
})

/** The width of `i.png`, as the page can load it. */
const imageWidth = ({ page }) =>
  page.evaluate(async () => {
    const image = Object.assign(new Image(), { src: globalThis.store.urlOf('i.png') })
    return image.decode().then(() => image.naturalWidth)
  })

test("a backend's page, with server.origin, is live, and gets images", async () => {
  const root = project({ ...APP, 'content/i.png': png(4, 3) })
  const { port, stop } = await listen(() => {})
  await stop()
  const origin = `http://127.0.0.1:${port}`
  await develop({ ...settings(root), server: { origin, port } })
  const backend = await listen((_request, response) =>
    response
      .setHeader('content-type', 'text/html')
      .end(APP['index.html'].replace('/main.js', `${origin}/main.js`)),
  )
  const tab = await visit(backend.url)
  await expectLive(root, [tab])
  expect(await imageWidth(tab)).toBe(4)
})

test('mounted under a path, it is live, and gets images', async () => {
  const root = project({ ...APP, 'content/i.png': png(4, 3) })
  const app = express()
  const { server, url } = await listen(app)
  const vite = await develop({
    ...settings(root),
    base: '/app/',
    server: { middlewareMode: true, hmr: { server } },
  })
  app.use('/app', vite.middlewares)
  const tab = await visit(`${url}/app/`)
  await expectLive(root, [tab])
  expect(await imageWidth(tab)).toBe(4)
})

test("the package's main entry works in browser code", async () => {
  const root = project({
    ...APP,
    'main.js': APP['main.js'].replace('contexter-store/browser', 'contexter-store'),
  })
  await expectLive(root, [await visit((await develop(settings(root))).url)])
})

test('with server.watch.usePolling, the store polls too', async () => {
  const watches = spyOnWatches()
  const root = project(APP)
  const { url } = await develop({ ...settings(root), server: { watch: { usePolling: true, interval: 20 } } })
  await expectLive(root, [await visit(url)])
  expect(watches.filter(({ path }) => path.startsWith(`${root}/content`))).toEqual([])
})

test('derived may use an alias that only tsconfig.json knows, and a nested import follows edits', async () => {
  const root = project({
    ...APP,
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    'derived.ts': "export { collections } from '@/collections'",
    'src/collections.ts': "export const collections = { all: '*.json' }",
    'contexter.config.js':
      "import { word } from './src/all.js'\nexport default { derived: 'derived.ts', onFileData: () => word }",
    'src/all.js': "export { word } from './word.js'",
    'src/word.js': "export const word = 'inner'",
    'word.js': "export const word = 'outer'",
  })
  const tab = await visit((await develop(settings(root))).url)
  await tab.sees('h1', 'inner')
  write(root, { 'src/word.js': "export const word = 'edited'" })
  await tab.sees('h1', 'edited')
})

test('an edit to a module that the config imports takes effect', async () => {
  const root = project({
    ...APP,
    'contexter.config.js': "import { word } from './word.js'\nexport default { onFileData: () => word }",
    'word.js': "export const word = 'first'",
  })
  const tab = await visit((await develop(settings(root))).url)
  await tab.sees('h1', 'first')
  write(root, { 'word.js': "export const word = 'second'" })
  await tab.sees('h1', 'second')
})

test.each([false, true])(
  'with Tailwind, an edited HTML page gets its new class with no reload (middleware: %s)',
  async (middlewareMode) => {
    const root = project({
      ...APP,
      'content/page.html': '<p class="italic">one</p>',
      'style.css': "@import 'tailwindcss' source('./content');",
      'main.js': `import './style.css'\n${APP['main.js'].replace('textContent', 'innerHTML').replace("'a.json')?.data", "'page.html').content")}`,
    })
    const app = express()
    const { server, url } = await listen(app)
    const config = settings(root)
    const vite = await develop({
      ...config,
      plugins: [tailwind(), ...config.plugins],
      server: middlewareMode ? { middlewareMode, hmr: { server } } : {},
    })
    app.use(vite.middlewares)
    const tab = await visit(vite.url ?? url)
    await tab.sees('h1', 'one')
    write(root, { 'content/page.html': '<p class="uppercase">two</p>' })
    await expect.poll(() => tab.page.locator('h1').innerText()).toBe('TWO')
    // Vite's own watcher drops a change that comes within 50 ms of the last, so the file is saved until it shows.
    const saveAgain = () => write(root, { 'content/page.html': '<p class="capitalize">three</p>' })
    await expect
      .poll(() => (saveAgain(), tab.page.locator('h1').innerText()), { interval: 500 })
      .toBe('Three')
    expect(tab.loads).toBe(1)
  },
)

test('under Vitest with jsdom, the store is ready and makes no request', async () => {
  const cwd = project({
    'content/a.json': '"one"',
    'vite.config.js': `import { contexter } from 'contexter-store/vite'
      export default { cacheDir: '.vite', plugins: [contexter({ root: 'content', types: false })], test: { environment: 'jsdom' } }`,
    'a.test.js': `import { load, selectNode } from 'contexter-store'
      import { expect, test, vi } from 'vitest'
      test('store', async () => {
        const fetch = vi.spyOn(globalThis, 'fetch')
        const { store } = await import('virtual:contexter-store')
        await store.refresh()
        for (const one of [store, await load('content')]) expect(selectNode(one.getState(), 'a.json').data).toBe('one')
        expect(store.getState().status).toBe('ready')
        expect(fetch.mock.calls).toEqual([])
      })`,
  })
  const { status, stdout, stderr } = await start(
    process.execPath,
    [`${PROJECT}/node_modules/vitest/vitest.mjs`, 'run'],
    { cwd },
  ).done
  expect(status, stdout + stderr).toBe(0)
})
