import { load } from 'contexter-store'
import fc from 'fast-check'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { many, project, write } from '../support/folders.js'
import { develop, filesIn, host, settings } from '../support/vite.js'

const APP = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { ContextProvider, useSearch } from 'contexter-store/react'
    import { createElement as h, useState } from 'react'
    import { createRoot } from 'react-dom/client'
    import { store } from 'virtual:contexter-store'
    function Box() {
      const [query, setQuery] = useState('')
      const { hits, pending, error } = useSearch(query)
      return h('div', null, h('input', { onChange: (event) => setQuery(event.target.value) }),
        h('output', null, pending ? 'pending' : error ? 'failed' : hits.map((hit) => hit.path).join()))
    }
    globalThis.store = store
    createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(Box)))`,
  'server.js': "export { store } from 'virtual:contexter-store'",
}
const OPTIONS = { search: true, route: true, lazy: true, drafts: false }
const WORDS = fc.sample(fc.stringMatching(/^[a-hé茶道]{2,8}$/u), { seed: 1, numRuns: 3000 })
// Low numbers are common, as words are.
let seed = 1
const next = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647
const words = (count) =>
  Array.from({ length: count }, () => WORDS[Math.floor(next() ** 3 * WORDS.length)]).join(' ')
const PAGES = many(150, (i) => [
  `content/${i % 4}/${i}.md`,
  `# ${words(2)}\n\n${words(50)}\n\n## ${words(3)}\n\n${words(i * 8)}`,
])

test('a static host under a sub-path, and a server bundle, answer as the live index does', async () => {
  const root = project({
    ...APP,
    ...PAGES,
    'content/d.md': '---\ndraft: true\n---\nzzsecret',
    'content/e.md': '<!-- zzsecret -->',
  })
  await build({ ...settings(root, { ...OPTIONS, lazy: false, render: false }), base: '/sub/' })
  await build({ ...settings(root, OPTIONS), base: '/sub/', build: { ssr: 'server.js', outDir: 'ssr' } })
  const json = Object.entries(filesIn(`${root}/dist`)).filter(([name]) => name.endsWith('.json'))
  expect(json.join()).not.toContain('zzsecret')

  const queries = Array.from({ length: 200 }, (_, i) => [
    [words(1), words(2), words(2).slice(0, -1), `${words(1)}x`][i % 4],
    { under: i % 3 ? '/' : '/2', limit: 10 },
  ])
  const withoutUrls = (all) => all.map((hits) => hits.map(({ url: _url, ...hit }) => hit))
  const ask = async (store) => withoutUrls(await Promise.all(queries.map((one) => store.search(...one))))
  const expected = await ask(
    await load(`${root}/content`, { search: true, filter: ({ data }) => !data.draft }),
  )
  expect(expected.filter((hits) => hits.length > 0).length).toBeGreaterThan(120)
  const { page } = await visit((await host(`${root}/dist`, '/sub/')).url)
  expect(
    withoutUrls(
      await page.evaluate((all) => Promise.all(all.map((one) => globalThis.store.search(...one))), queries),
    ),
  ).toEqual(expected)
  expect(await ask((await import(`${root}/ssr/server.js`)).store)).toEqual(expected)
})

test('an edit to one page renames few files', async () => {
  const root = project({ ...APP, ...PAGES })
  const names = async () => (
    await build(settings(root, { search: true })),
    Object.keys(filesIn(`${root}/dist`)).filter((name) => name.endsWith('.json'))
  )
  const before = await names()
  write(root, { 'content/0/100.md': `${PAGES['content/0/100.md']} and a new sentence` })
  const renamed = (await names()).filter((name) => !before.includes(name))
  expect(renamed.length).toBeGreaterThan(0)
  expect(renamed.length).toBeLessThan(25)
  expect(before.length).toBeGreaterThan(400)
})

test('useSearch loads nothing at first, ignores a late answer, and tries again after a failure', async () => {
  const root = project({
    ...APP,
    'content/a.md': 'apple',
    'content/b.md': 'banana',
    'content/c.md': 'cherry',
  })
  await build(settings(root, OPTIONS))
  const site = await host(`${root}/dist`)
  const { page, sees } = await visit(site.url)
  await sees('output', '')
  expect(site.requests.filter((url) => /\.js(on)?$/.test(url))).toHaveLength(1)
  await page.evaluate(() => {
    const { store } = globalThis
    const { search } = store
    store.search = (query) =>
      query === 'apple'
        ? new Promise((resolve) => (globalThis.release = () => search(query).then(resolve)))
        : search(query)
  })
  await page.fill('input', 'apple')
  await sees('output', 'pending')
  await page.fill('input', 'banana')
  await sees('output', '/b.md')
  await page.evaluate(() => globalThis.release().then(() => new Promise(globalThis.requestAnimationFrame)))
  expect(await page.textContent('output')).toBe('/b.md')
  site.isDown = true
  await page.fill('input', 'cherr')
  await sees('output', 'failed')
  site.isDown = false
  await page.fill('input', 'cherry')
  await sees('output', '/c.md')
})

test('in development, the page and the server follow edits', async () => {
  const root = project({ ...APP, 'content/a.md': 'apple' })
  const server = await develop(settings(root, OPTIONS))
  const onServer = async () => (await (await server.ssrLoadModule('/server.js')).store.search('apple')).length
  const { page, sees } = await visit(server.url)
  await page.fill('input', 'apple')
  await sees('output', '/a.md')
  expect(await onServer()).toBe(1)
  write(root, { 'content/b.md': 'apple' })
  await sees('output', '/a.md,/b.md')
  await expect.poll(onServer).toBe(2)
})
