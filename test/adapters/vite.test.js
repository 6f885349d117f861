import { contexter } from 'contexter-store/vite'
import { build, createServer } from 'vite'
import { expect, onTestFinished, test, vi } from 'vitest'
import { pageHandler, visit } from '../support/browser.js'
import { project, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

const IMPORTS = `import { selectCollection, selectNode } from 'contexter-store/browser'
  import { store } from 'virtual:contexter-store'`
const settings = (root, options) => ({
  root,
  cacheDir: `${root}/.vite`,
  configFile: false,
  logLevel: 'error',
  plugins: [contexter({ root: 'content', types: false, ...options })],
})

test("a build keeps text that looks like Vite's placeholders, and the values in a collection's options", async () => {
  const text = '__VITE_PRELOAD__ \\___VITE_IS_MODERN__ __VITE_ASSET__abcd1234__'
  const root = project({
    'content/a.md': text,
    'main.js': `${IMPORTS}
      const { metadata } = selectCollection(store.getState(), 'all')
      window.result = [selectNode(store.getState(), 'a.md').content, metadata]`,
  })
  const metadata = { date: new Date(5), list: [NaN, null, '"'] }
  const { output } = await build({
    ...settings(root, { collections: { all: { pattern: '*.md', limit: Infinity, metadata } } }),
    build: {
      write: false,
      rolldownOptions: { input: `${root}/main.js`, output: { entryFileNames: 'main.js' } },
    },
  })
  const { page } = await visit((await listen(pageHandler(output))).url)
  await expect.poll(() => page.evaluate('window.result')).toEqual([text, metadata])
})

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
