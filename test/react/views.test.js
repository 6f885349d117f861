// Counts how often pages are rendered for components, in a real browser over a mirror.

import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { folder, live, many, project, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

const MAIN = `
  import { connect } from 'contexter-store/browser'
  import { Content, ContextProvider } from 'contexter-store/react'
  import { createElement as h, Suspense } from 'react'
  import { createRoot } from 'react-dom/client'
  const store = (globalThis.store = connect('/'))
  const root = createRoot(document.getElementById('root'))
  globalThis.show = (paths) =>
    root.render(h(ContextProvider, { store }, h(Suspense, null, paths.map((path) => h(Content, { path, key: path })))))`

async function open(files, options) {
  const dir = folder(files)
  const api = createHandler((await live(dir, options)).store)
  const app = pageHandler(await bundle(project({ 'main.js': MAIN }), 'main.js'))
  const { url } = await listen((request, response) => api(request, response, () => app(request, response)))
  const { page } = await visit(url)
  const rendered = []
  page.on('request', (request) => {
    const asked = decodeURIComponent(request.url())
    if (/render/.test(asked)) rendered.push(...asked.match(/\w+(?=\.md)/g))
  })
  return {
    page,
    async show(...names) {
      await page.evaluate(
        (paths) => globalThis.show(paths),
        names.map((name) => `/${name}.md`),
      )
      for (const name of names) await page.getByText(`Page ${name}.`).waitFor()
    },
    /** The pages that were rendered since the last call, once the browser has these changes. */
    async renderedAfter(changes) {
      write(dir, changes)
      // The second refresh comes after any request that the first has caused.
      await page.evaluate(() => globalThis.store.refresh().then(globalThis.store.refresh))
      return rendered.splice(0).sort()
    },
  }
}

const FILES = {
  'a.md': 'Page a. [c](c.md) [new](new.md)',
  'b.md': 'Page b.',
  'c.md': 'Page c.',
  'd.json': '1',
}

test('a built-in page is rendered again only when it, or something that it links to, has changed', async () => {
  const { page, show, renderedAfter } = await open(FILES, { route: ({ data }, url) => data.slug ?? url })
  await show('a', 'b')
  expect(await renderedAfter({})).toEqual(['a', 'b'])
  expect(await renderedAfter({ 'c.md': 'Page c. More', 'd.json': '22', 'other.md': 'x' })).toEqual([])
  expect(await renderedAfter({ 'b.md': 'Page b. More' })).toEqual(['b'])
  expect(await renderedAfter({ 'c.md': '---\nslug: /sea\n---\n' })).toEqual(['a'])
  await page.locator('[href="/sea"]').waitFor()
  expect(await renderedAfter({ 'new.md': 'x' })).toEqual(['a'])
  await page.locator('[href="/new"]').waitFor()
})

test("a page's link follows a URL that changes through a relation", async () => {
  const { page, show, renderedAfter } = await open(FILES, {
    relations: { page: { number: (_file, query) => query.get('/d.json').data } },
    route: ({ number }, url) => (url === '/c' ? `/c${number}` : url),
  })
  await show('a')
  await renderedAfter({ 'd.json': '2' })
  await expect.poll(() => page.locator('a').first().getAttribute('href')).toBe('/c2')
})

test("a plugin's own page may read any file, and follows each", async () => {
  const own = {
    name: 'own',
    filetype: 'page',
    watchExtensions: ['.md'],
    parse: (source) => ({ content: source.text() }),
    render: ({ content }) => content,
  }
  const { show, renderedAfter } = await open(FILES, { plugins: [own] })
  await show('b')
  await renderedAfter({})
  expect(await renderedAfter({ 'd.json': '22' })).toEqual(['b'])
})

test('an unused view is evicted, and a recent one is kept', async () => {
  const { show, renderedAfter } = await open(many(25, (i) => [`p${i}.md`, `Page p${i}.`]))
  for (let i = 0; i < 25; i++) await show(`p${i}`)
  expect((await renderedAfter({})).length).toBe(25)
  await show('p20', 'p0')
  expect(await renderedAfter({})).toEqual(['p0'])
})
