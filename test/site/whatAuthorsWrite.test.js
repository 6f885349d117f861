import { fromFiles, selectLinks, selectNav, selectNode, selectPage, selectWarnings } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import sharp from 'sharp'
import { describe, expect, test } from 'vitest'
import { png } from '../support/images.js'
import { project } from '../support/folders.js'
import { viteBuild } from '../support/starters.js'
import { filesIn } from '../support/vite.js'

const PAGES = { directives: true, math: true, wikilinks: true, toc: true }
const open = (files, { links, ...more } = {}) =>
  fromFiles(files, { route: true, plugins: [pages({ ...PAGES, links })], ...more })
const targetsOf = (store, path) => selectLinks(store.getState(), path).map(({ target }) => target)
const withSlash = (_page, url) => url.replace(/\/?$/, '/')

/** Builds a site that shows each page and nothing else. */
async function built(files, config = '') {
  const dir = project({
    ...files,
    'index.html': '<div id="root"></div><script type="module">import "virtual:contexter-store"</script>',
    'server.js': `import { createElement as h } from 'react'
      import { Content, ContextProvider } from 'contexter-store/react'
      import { selectPage } from 'contexter-store/browser'
      import { store } from 'virtual:contexter-store'
      export const render = (url) => h(ContextProvider, { store }, h(Content, { path: selectPage(store.getState(), url)?.path.relative ?? '/' }))`,
    'vite.config.js': `import { defineSite } from 'contexter-store'
      import { contexter } from 'contexter-store/vite'
      import { z } from 'zod'
      export default { plugins: [contexter({ ...defineSite({ root: 'c', pages: ${JSON.stringify(PAGES)}, ${config} }), prerender: 'server.js' })] }`,
  })
  const result = await viteBuild(dir)
  return { ...result, files: result.status === 0 && filesIn(`${dir}/dist`) }
}

const SYNTAX = [
  [':::tip\n\n- a\n- b\n  :::\n\nAfter', /<\/ul>\s*<\/div>\s*<p>After/],
  [':::tip\n\n1. a\n   - b\n     :::\n\nAfter', /<\/ol>\s*<\/div>\s*<p>After/],
  [':::tip\n\n- [ ] a\n      :::\n\nAfter', /a<\/li>\s*<\/ul>\s*<\/div>\s*<p>After/],
  [':::tip\n\n> a\n> :::\n\nAfter', /<\/blockquote>\s*<\/div>\s*<p>After/],
  [':::tip\n\n> [!note]\n> a\n> :::\n\nAfter', /a<\/p>\s*<\/div>\s*<\/div>\s*<p>After/],
  ['> [!question]\n> Why?', /markdown-alert-title">Question</],
  ['## Two {.wide}', /<h2 id="two">Two<\/h2>/],
  ['```math\nx^2\n```', /math-display"><span class="katex-display/],
  ['A $`x`$', /<annotation[^>]*>x<\//],
]

test.each(SYNTAX)('in Markdown, %j is read', async (text, html) => {
  expect(await (await open({ '/a.md': text })).render('/a.md')).toMatch(html)
})

describe('in a build', { timeout: 120_000 }, () => {
  test('MDX reads the same syntax', async () => {
    const { files, complaint } = await built(
      Object.fromEntries(SYNTAX.map(([text], i) => [`c/${i}.mdx`, text])),
    )
    expect(complaint).toBe('')
    SYNTAX.forEach(([, html], i) => expect(files[`${i}/index.html`]).toMatch(html))
  })

  test('MDX has its front matter under both names', async () => {
    const { files } = await built({
      'c/a.mdx': '---\ntitle: Hi\n---\n\nA {frontmatter.title + frontMatter.title}',
    })
    expect(files['a/index.html']).toContain('HiHi')
  })

  test("with Docusaurus's conventions, .md is MDX, and may have HTML comments", async () => {
    const { files } = await built(
      { 'c/a.md': 'A <!-- note -->{1 + 1} `<!-- code -->`' },
      "conventions: 'docusaurus'",
    )
    expect(files['a/index.html']).toContain('<p>A <!-- -->2<!-- --> <code>&lt;!-- code --&gt;</code>')
  })

  test('an import of a draft is an error that names it', async () => {
    const { complaint } = await built({
      'c/a.mdx': "import B from './b.mdx'\n\n<B />",
      'c/b.mdx': '---\ndraft: true\n---\n',
    })
    expect(complaint).toContain('It imports /b.mdx, which is a draft')
  })

  test('a draft that fails its schema, or does not parse, is left out', async () => {
    const draft = '---\ndraft: true\n---\n'
    const { files } = await built(
      { 'c/a.md': draft, 'c/b.mdx': `${draft}{` },
      "schemas: { '*.md': z.object({ title: z.string() }) }",
    )
    expect(Object.keys(files).filter((name) => name.endsWith('.html'))).toEqual(['404.html', 'index.html'])
  })

  test('a picture is not resized into a larger file', async () => {
    const bytes = await sharp(Buffer.from(Array.from({ length: 4096 }, (_, i) => (i % 3) * 127)), {
      raw: { width: 64, height: 64, channels: 1 },
    })
      .png({ palette: true })
      .toBuffer()
    const { files } = await built({ 'c/a.md': '![](p.png)', 'c/p.png': bytes }, 'resize: true')
    expect(files['a/index.html']).toMatch(/<img [^>]*src="\/assets\/p-\w+\.png"/)
  })

  test('two pages for one file fail it, and both are named', async () => {
    expect((await built({ 'c/a.md': '', 'c/a/index.md': '' })).complaint).toMatch(
      /\/a(\/index)?\.md: \/a(\/index)?\.md is a\/index\.html too/,
    )
  })

  test('a URL cannot lead out of the build', async () => {
    expect((await built({ 'c/a.md': '' }, "route: () => '/../out'")).complaint).toContain(
      "no path from the site's root",
    )
  })
})

test.each([
  ['/concepts.html', '/concepts.md'],
  ['/index.html', '/index.md'],
  ['/concepts/index.html', '/concepts.md'],
])('selectPage finds %s', async (url, path) => {
  expect(
    selectPage((await open({ '/index.md': '', '/concepts.md': '' })).getState(), url).path.relative,
  ).toBe(path)
})

const NESTED = {
  '/g/a.md': '![](../p.svg) [up](../)',
  '/g/p.svg': '<svg width="1" height="1"/>',
  '/g/index.md': '',
  '/index.md': '',
}

test("an image is found from its page's URL", async () => {
  expect(targetsOf(await open(NESTED, { route: withSlash }), '/g/a.md')).toEqual(['/g/p.svg', '/index.md'])
})

test("relativeTo tries a browser's reading first", async () => {
  expect(
    targetsOf(await open(NESTED, { route: withSlash, links: { relativeTo: 'url' } }), '/g/a.md'),
  ).toEqual(['/g/p.svg', '/g/index.md'])
})

test("an image is found in the content's own public folder", async () => {
  expect(targetsOf(await open({ '/a.md': '![](/p.png)', '/public/p.png': png(1, 1) }), '/a.md')).toEqual([
    '/public/p.png',
  ])
})

test('a page beside a folder of its name is one item with it', async () => {
  const store = await open({ '/boats.md': '# Boats', '/boats/skiff.md': '' })
  expect(selectNav(store.getState())).toMatchObject([
    { title: 'Boats', url: '/boats', children: [{ url: '/boats/skiff' }] },
  ])
})

test('a wiki link finds an alias, and a heading of a note with a dot in its name', async () => {
  const store = await open({
    '/a.md': '[[skiff]] [[Node.js#Use it]]',
    '/b.md': '---\naliases: [Skiff]\n---\n',
    '/Node.js.md': '## Use it',
  })
  expect(targetsOf(store, '/a.md')).toEqual(['/b.md', '/Node.js.md'])
  expect(selectWarnings(store.getState())).toEqual([])
})

test('a WebP that EXIF turns has its sides swapped', async () => {
  const bytes = await sharp(png(3, 2)).withMetadata({ orientation: 6 }).webp().toBuffer()
  expect(selectNode((await open({ '/p.webp': bytes })).getState(), '/p.webp').data.dimensions).toEqual({
    width: 2,
    height: 3,
  })
})
