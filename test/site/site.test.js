import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { pages } from 'contexter-store/plugins'
import { build } from 'vite'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { visit } from '../support/browser.js'
import { folder, many, project, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { listen } from '../support/processes.js'
import { develop, filesIn, host, logger, settings } from '../support/vite.js'

const REACT_APP = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { Content, ContextProvider, useContext } from 'contexter-store/react'
    import { Component, createElement as h, Suspense, useState } from 'react'
    import { createRoot } from 'react-dom/client'
    import { store } from 'virtual:contexter-store'
    class Boundary extends Component {
      state = {}
      static getDerivedStateFromError = (error) => ({ error })
      render() { return this.state.error ? h('button', { onClick: () => this.setState({ error: null }) }, this.state.error.message) : this.props.children }
    }
    const Fallback = () => (globalThis.fallbacks++, null)
    const Page = ({ path }) => [h('h1', { key: 1 }, useContext(path).content.length), h(Content, { key: 2, path, id: 'page', components: { Mark: () => h('mark', null, 'given') } })]
    function App() {
      const [path, show] = useState('/a.md')
      globalThis.show = show
      return h(Boundary, null, h(Suspense, { fallback: h(Fallback) }, h(Page, { path })))
    }
    Object.assign(globalThis, { store, fallbacks: 0 })
    createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(App)))`,
}
const siteWith = (files) =>
  project({
    ...REACT_APP,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`content/${name}`, text])),
  })
const built = async (root, options, more) => (
  await build({ ...settings(root, options), ...more }),
  filesIn(`${root}/dist`)
)
const NAMES = ['a b.png', 'c#d.png', '茶.png', 'é%.png']

describe.each(['built', 'in development'])('%s', (mode) => {
  async function open(root, options) {
    // React's own plugin names these. Without it, Vite finds them late, and reloads the page.
    const optimizeDeps = { include: ['react/jsx-runtime', 'react/jsx-dev-runtime'] }
    if (mode !== 'built')
      return visit((await develop({ ...settings(root, options), optimizeDeps, base: '/sub/' })).url)
    await built(root, options, { base: '/sub/' })
    return visit((await host(`${root}/dist`, '/sub/')).url)
  }

  test.each([true, false])(
    'with lazy: %s, images and links lead where they should, in Markdown and MDX',
    async (lazy) => {
      const text = `${NAMES.map((name) => `![x](${encodeURIComponent(name)})`).join(' ')} [doc](d.pdf#page=2) [b](b.mdx?x#end)`
      const root = siteWith({
        'a.md': text,
        'b.mdx': `${text} <img src="茶.png" />\n\n<Mark />\n\n> [!NOTE]\n> ~~x~~\n\n\`\`\`js\nlet a\n\`\`\``,
        'd.pdf': '%PDF',
        ...Object.fromEntries(NAMES.map((name) => [name, png(4, 3)])),
      })
      const { page, sees, complaints } = await open(root, {
        lazy,
        assets: true,
        mdx: true,
        route: ({ path }) => `/p/${path.name}`,
        plugins: [pages({ highlight: true })],
      })
      for (const [path, count] of [
        ['/a.md', 4],
        ['/b.mdx', 5],
      ]) {
        await page.waitForFunction(() => globalThis.show)
        await page.evaluate((one) => globalThis.show(one), path)
        const images = () =>
          page.$$eval('img', (all) =>
            Promise.all(
              all.map(async (image) => [
                (await fetch(image.src)).headers.get('content-type'),
                image.getAttribute('width'),
              ]),
            ),
          )
        await expect.poll(images).toEqual(Array(count).fill(['image/png', '4']))
        const [pdf, link] = await page.$$eval('#page a', (all) => all.map((one) => one.getAttribute('href')))
        expect(pdf).toEqual(`${await page.evaluate(() => globalThis.store.urlOf('d.pdf'))}#page=2`)
        expect(link).toBe('/p/b?x#end')
        expect((await fetch(new URL(pdf, page.url()))).headers.get('content-type')).toBe('application/pdf')
      }
      await sees('mark', 'given')
      await sees('.markdown-alert-note del', 'x')
      await sees('pre.shiki', 'let a')
      expect(complaints).toEqual([])
    },
  )

  test("MDX imports other pages, a bundler's placeholders stay text, and a remote image is published", async () => {
    const { url } = await listen((_request, response) => response.end(png(4, 3)))
    const root = siteWith({
      'a.md': '![](far.png)',
      'b.mdx': "import Part from './parts/c.mdx'\n\n<Part />",
      'parts/c.mdx': '`!~{001}~ __VITE_PRELOAD__`',
    })
    const { page, sees } = await open(root, {
      lazy: true,
      mdx: true,
      assets: true,
      remote: [{ url, path: 'far.png' }],
    })
    await expect.poll(() => page.locator('img').evaluate((image) => image.naturalWidth)).toBe(4)
    await page.evaluate(() => globalThis.show('/b.mdx'))
    await sees('code', '!~{001}~ __VITE_PRELOAD__')
  })
})

test("an imported page follows edits, and Vite's overlay goes when an import is mended", async () => {
  const root = siteWith({ 'a.md': 'One', 'b.mdx': "import Part from './c.mdx'\n\n<Part />", 'c.mdx': 'Two' })
  const { page, sees } = await visit(
    (await develop({ ...settings(root, { mdx: true }), logLevel: 'silent' })).url,
  )
  await sees('#page p', 'One')
  await page.evaluate(() => globalThis.show('/b.mdx'))
  await sees('#page p', 'Two')
  write(root, { 'content/c.mdx': "import X from './nowhere.js'\n\n<X />" })
  await page.locator('vite-error-overlay').waitFor({ state: 'attached' })
  write(root, { 'content/c.mdx': 'Three' })
  await sees('#page p', 'Three')
  expect(await page.locator('vite-error-overlay').count()).toBe(0)
})

test('a page on screen stays there while its edit arrives', async () => {
  const root = siteWith({ 'a.md': 'One' })
  const { page, sees } = await visit((await develop(settings(root, { lazy: true }))).url)
  await sees('#page p', 'One')
  await page.evaluate(() => (globalThis.fallbacks = 0))
  write(root, { 'content/a.md': 'Three' })
  await sees('#page p', 'Three')
  await sees('h1', '5')
  expect(await page.evaluate(() => globalThis.fallbacks)).toBe(0)
})

test('a failed fetch reaches the error boundary, and can be tried again; a large folder comes in packs', async () => {
  const root = siteWith({ 'a.md': 'One', 'b.md': 'Two', ...many(600, (i) => [`n/${i}.json`, `${i}`]) })
  await built(root, { lazy: true })
  const site = await host(`${root}/dist`)
  const { page, sees } = await visit(site.url)
  await sees('#page p', 'One')
  site.isDown = true
  await page.evaluate(() => globalThis.show('/b.md'))
  await expect.poll(() => page.locator('button').textContent()).toMatch(/^Cannot load \/b\.md: .*503/)
  site.isDown = false
  await expect
    .poll(
      () =>
        page.evaluate(
          () => (document.querySelector('button')?.click(), document.querySelector('#page p')?.textContent),
        ),
      { interval: 200 },
    )
    .toBe('Two')
  site.requests.length = 0
  expect(
    await page.evaluate(() =>
      globalThis.store.preload('n').then(() => globalThis.store.getState().files.get('/n/599.json').data),
    ),
  ).toBe(599)
  expect(site.requests).toHaveLength(10)
})

test('nothing is published but what public pages refer to, and what the pattern adds', async () => {
  const outside = folder({ 'o.png': 'SECRET' })
  const root = siteWith({
    'a.md':
      '---\ncover: cover.png\n---\n[d](draft.md) [b](b.md) ![](i/x.png) ![](../up.png) [l](link.bin) [e](.env) ![](gone.png) [j](draft.json)',
    'b.md': 'Public',
    'draft.md': '---\ndraft: true\n---\nSECRET ![](only.png)',
    'draft.json': '{"draft": "SECRET"}',
    '.env': 'SECRET',
    'unused.pdf': 'SECRET',
    'more/m.zip': 'zip',
    ...Object.fromEntries(
      ['cover.png', 'only.png', 'i/x.png', '../up.png'].map((name, i) => [name, png(i + 1, 1)]),
    ),
  })
  fs.symlinkSync(`${outside}/o.png`, `${root}/content/link.bin`)
  const customLogger = logger()
  const files = await built(
    root,
    { assets: 'more/**', ignored: 'i', filter: (file) => !file.data?.draft },
    { customLogger },
  )
  expect(Object.keys(files).map((name) => name.replace(/-[\w-]+/, ''))).toEqual([
    'assets/cover.png',
    'assets/index.js',
    'assets/m.zip',
    'index.html',
  ])
  expect(JSON.stringify(files)).not.toContain('SECRET')
  expect(
    customLogger.lines.filter((line) => line.startsWith('content')).map((line) => /"(.*?)"/.exec(line)[1]),
  ).toEqual(['draft.md', 'i/x.png', '../up.png', '.env', 'gone.png', 'draft.json'])
})

test("an edit renames no other page's chunk, and with SOURCE_DATE_EPOCH equal content builds equal bytes", async () => {
  vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000')
  onTestFinished(() => vi.unstubAllEnvs())
  const content = {
    'a.md': 'One',
    'b.md': 'Two',
    'c.mdx': "import { useState } from 'react'\n\nThree {useState.name}",
  }
  const root = siteWith(content)
  const first = await built(root, { lazy: true, mdx: true })
  fs.rmSync(`${root}/content/b.md`)
  write(root, { 'content/b.md': 'Two' })
  expect(await built(root, { lazy: true, mdx: true })).toEqual(first)
  write(root, { 'content/a.md': 'Edited' })
  const second = await built(root, { lazy: true, mdx: true })
  const lost = Object.keys(first).filter((name) => !second[name])
  expect(
    lost.map((name) => (name.startsWith('assets/index') ? 'entry' : JSON.parse(first[name]).content)).sort(),
  ).toEqual(['One', 'entry'])
})

test('a syntax error in MDX fails a build with its line', async () => {
  const root = siteWith({ 'a.mdx': '---\na: 1\n---\n\n<Open>\n\ntext' })
  await expect(built(root, { mdx: true }, { logLevel: 'silent' })).rejects.toThrow(
    /content\/a\.mdx:5:1: Invalid MDX: Expected a closing tag/,
  )
})

test('a lazy build with MDX pages has one entry, as TanStack Start requires', async () => {
  const root = siteWith({ 'a.md': 'a', 'b.mdx': '# b' })
  const { output } = await build({ ...settings(root, { lazy: true, mdx: true }), build: { write: false } })
  const chunks = output.filter(({ type }) => type === 'chunk')
  expect(chunks.filter(({ isEntry }) => isEntry).length).toBe(1)
  expect(chunks.length > 1).toBe(true)
})

test('lazy.fields keeps the index small, with what collections and navigation need', async () => {
  const page = (n) =>
    `---\ntitle: T${n}\nrank: ${n}\nlive: true\norder: ${-n}\nnote: only-loaded\n---\nAn excerpt`
  const root = siteWith({ 'a.md': page(1), 'b.md': page(2) })
  const options = {
    lazy: { fields: ['title'] },
    route: true,
    pages: { summary: true },
    derived: 'derived.js',
    collections: { all: { pattern: '*.md', sortBy: 'rank' } },
  }
  write(root, {
    'derived.js':
      "export const collections = { live: { pattern: '*.md', filterBy: ({ data }) => data.live } }",
  })
  await built(root, options)
  for (const { url } of [await host(`${root}/dist`), await develop(settings(root, options))]) {
    const { page: tab } = await visit(url)
    await tab.getByText('An excerpt').waitFor()
    const fields = () =>
      tab.evaluate(() =>
        (({ data, summary }) => [data, summary?.words])(globalThis.store.getState().files.get('/b.md')),
      )
    const indexed = { title: 'T2', rank: 2, live: true, order: -2 }
    expect(await fields()).toEqual([indexed, undefined])
    await tab.evaluate(() => globalThis.store.preload('/b.md'))
    expect(await fields()).toEqual([{ ...indexed, note: 'only-loaded' }, 2])
  }
})

test('a build says how large its index is, and warns above 100 kB', async () => {
  const root = siteWith({ 'a.md': `---\nnoise: x${randomBytes(110_000).toString('base64')}\n---\n` })
  const said = async (lazy) => {
    const customLogger = Object.assign(logger(), { info: (line) => customLogger.lines.push(`info ${line}`) })
    await built(root, { lazy }, { customLogger })
    return customLogger.lines.filter((line) => line.includes('the index'))
  }
  expect(await said(true)).toEqual([
    expect.stringMatching(/^contexter-store: .* 11\d\.\d kB gzipped.*fields/),
  ])
  expect(await said({ fields: [] })).toEqual([expect.stringMatching(/^info .* 0\.\d kB gzipped\.$/)])
})
