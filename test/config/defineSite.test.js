import { defineSite } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { many, project, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { develop, filesIn, host, logger, settings } from '../support/vite.js'

const APP = {
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.js"></script>',
  'main.js': `import { Content, ContextProvider, useLinks, useNav, useNavPosition, usePage } from 'contexter-store/react'
    import { createElement as h, Suspense } from 'react'
    import { createRoot } from 'react-dom/client'
    import { store } from 'virtual:contexter-store'
    function Page() {
      const { title, path } = usePage(location.pathname + 'a/')
      const facts = [title, useNav().map((item) => item.url), useNavPosition(path.relative).next.url, useLinks(path.relative)[0].target, usePage('/nope')]
      return [h('h1', { key: 1 }, facts.join(' ')), h(Content, { key: 2, path: path.relative, id: 'page' })]
    }
    globalThis.store = store
    createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(Suspense, null, h(Page))))`,
}
const draft = (value) => `---\ndraft: ${value}\n---\n`
const FILES = {
  ...APP,
  'content/a.md':
    '---\ntitle: A\ncover: my cover.png\n---\n[b](/b) ![](/pic.png) ![](/logo.png) [d](/data.json)',
  'content/b.md': draft('no'),
  'content/c.md': `${draft('true')}SECRET`,
  'content/d.md': `${draft('later')}SECRET`,
  'content/data.json': '{"logo": "unused.png"}',
  'public/logo.png': png(1, 1),
  ...Object.fromEntries(
    ['my cover', 'pic', 'unused'].map((name, i) => [`content/${name}.png`, png(i + 2, 1)]),
  ),
}
const siteAt = (root, options) => ({
  ...settings(root, defineSite({ root: 'content', ...options })),
  base: '/sub/',
})

test.each([
  ['built', 'A /a,/b /b /b.md '],
  ['in development', 'A /a,/b,/c,/d /b /b.md '],
])('a site of one line, %s under a base', async (mode, facts) => {
  const root = project(FILES)
  if (mode === 'built') await build(siteAt(root))
  const { url } = mode === 'built' ? await host(`${root}/dist`, '/sub/') : await develop(siteAt(root))
  const { page, sees, complaints } = await visit(url)
  await sees('h1', facts)
  await expect.poll(() => page.$$eval('img', (all) => all.map((one) => one.naturalWidth))).toEqual([3, 1])
  expect(await page.locator('a').first().getAttribute('href')).toBe('/sub/b')
  expect(complaints).toEqual([])
  if (mode !== 'built') return
  const files = filesIn(`${root}/dist`)
  expect(JSON.stringify(files)).not.toContain('SECRET')
  expect(
    Object.keys(files).flatMap(
      (name) => /^assets\/(.+)-\w+\.png|^assets\/(data)/.exec(name)?.slice(1).join('') ?? [],
    ),
  ).toEqual(['my-cover', 'pic'])
})

test('in development, urlOf warns of a file that a build would not publish', async () => {
  const customLogger = logger()
  customLogger.warnOnce = customLogger.warn
  const server = await develop({ ...siteAt(project({ ...FILES, 'content/u.pdf': '' })), customLogger })
  const { page } = await visit(server.url)
  await page.waitForFunction(() => globalThis.store)
  await page.evaluate(() => ['pic.png', 'nope.png', 'unused.png'].map((path) => globalThis.store.urlOf(path)))
  await expect.poll(() => customLogger.lines).toEqual([expect.stringContaining('assets: "unused.png"')])
  ;(await server.ssrLoadModule('virtual:contexter-store')).store.urlOf('u.pdf')
  expect(customLogger.lines[1]).toContain('assets: "u.pdf"')
})

test('a pages plugin under another name still publishes its images', async () => {
  const root = project(FILES)
  await build(settings(root, { assets: true, plugins: [{ ...pages(), name: 'docs' }] }))
  expect(Object.keys(filesIn(`${root}/dist`)).join()).toContain('my-cover')
})

test('a commit redoes the changed page, and those that link to a changed URL or image', async () => {
  const [parsed, compiled] = [[], []]
  const markdown = (md) =>
    md.core.ruler.push('count', ({ src }) => void (src.startsWith('md') && parsed.push(src.slice(0, 3))))
  const remarkPlugins = [() => (_tree, file) => void compiled.push(file.stem)]
  const root = project({
    ...APP,
    ...many(4, (i) => [`content/${i}.md`, `md${i} [x](t.md)`]),
    'content/link.mdx': '[x](t.md)',
    'content/image.mdx': '![](i.png)',
    'content/other.mdx': '[x](0.md)',
    'content/t.md': '',
    'content/i.png': png(1, 1),
  })
  const route = (page, url) => page.data.slug ?? url
  const { url } = await develop(siteAt(root, { route, mdx: { remarkPlugins }, pages: { markdown } }))
  const get = async (path, init) => (await fetch(`${url}@contexter-store/${path}`, init)).text()
  const showAll = () =>
    Promise.all(
      [
        ...[0, 1, 2, 3].map((i) => `render/${i}.md`),
        ...['link', 'image', 'other'].map((name) => `@mdx/${name}.mdx`),
      ].map((one) => get(one)),
    )
  async function after(files) {
    // A refresh reads a file again for as long as it is too new for its times to be trusted.
    await expect
      .poll(async () => ((parsed.length = 0), await get('refresh', { method: 'POST' }), parsed))
      .toEqual([])
    await showAll()
    parsed.length = compiled.length = 0
    write(`${root}/content`, files)
    await get('refresh', { method: 'POST' })
    const [first] = await showAll()
    return [[...new Set(parsed)], compiled, /href="(.*?)"/.exec(first)[1]]
  }
  expect(await after({ '0.md': 'md0 [y](t.md)' })).toEqual([['md0'], [], '/t'])
  expect(await after({ 't.md': 'Text' })).toEqual([[], [], '/t'])
  expect(await after({ 't.md': '---\nslug: /new\n---\n' })).toEqual([[], ['link'], '/new'])
  expect(await after({ 'i.png': png(2, 2) })).toEqual([[], ['image'], '/new'])
})
