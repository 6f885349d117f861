import fs from 'node:fs'
import {
  load,
  selectErrors,
  selectLinks,
  selectNav,
  selectNavPosition,
  selectNode,
  selectPage,
  selectWarnings,
} from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { backlinks, pages, references } from 'contexter-store/plugins'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, live, many, paths, project, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { mirrorOf } from '../support/mirrors.js'
import { cli, listen } from '../support/processes.js'

const SITE = {
  'README.md': '# Home',
  'b.md': '# B <a id="x%3Ay"></a>',
  'pic.png': png(1, 1),
  'guide/index.md': '---\ntitle: Guide\n---\n# Other',
  'guide/install.md': '## Step',
  'guide/other.md': '',
  '50% off?.md': '',
  'café.md': '',
}
const messages = (store) => selectWarnings(store.getState()).map(({ message }) => message)
const html = (more) => [pages({ html: true, ...more })]

test.each([
  ['../b', '/b.md', '/b'],
  ['../b.html', '/b.md', '/b'],
  ['../b.mdx?q#x%3Ay', '/b.md', '/b?q#x%3Ay'],
  ['./', '/guide/index.md', '/guide'],
  ['../guide/', '/guide/index.md', '/guide'],
  ['../guide/#nope', '/guide/index.md', '/guide#nope', '/guide/index.md has no #nope'],
  ['/guide/install#step', '/guide/install.md', '/guide/install#step'],
  ['/guide/install/', '/guide/install.md', '/guide/install'],
  ['/b.md', '/b.md', '/b'],
  ['/', '/README.md', '/'],
  ['/pic.png', '/pic.png', '/pic.png'],
  ['../other/', '/guide/other.md', '/guide/other'],
  ['../50%25%20off%3F', '/50% off?.md', '/50%25%20off%3F'],
  ['/café', '/café.md', '/caf%C3%A9'],
  ['/pricing', undefined, '/pricing'],
  ['//example.com/a.md', undefined, '//example.com/a.md'],
  ['/guide/nope', undefined, '/guide/nope', 'there is no /guide/nope'],
  ['/nope.md', undefined, '/nope.md', 'there is no /nope.md'],
])('with route, %s on /guide/a.md leads to %s', async (url, target, href, warning) => {
  const relations = { '*': { from: backlinks() } }
  const store = await load(folder({ ...SITE, 'guide/a.md': `[x](${url})` }), {
    route: true,
    relations,
    plugins: html(),
  })
  const state = store.getState()
  expect(selectLinks(state, '/guide/a.md').map((link) => link.target)).toEqual([target])
  expect(await store.render('/guide/a.md')).toBe(`<p><a href="${href}">x</a></p>\n`)
  expect(messages(store)).toEqual(warning ? [expect.stringContaining(warning)] : [])
  if (target) expect(paths(selectNode(state, target).from)).toEqual(['/guide/a.md'])
})

test('without route, links are checked by name, and those from the root only on request', async () => {
  const dir = folder({ ...SITE, 'a.md': '[x](./b) [x](guide/) [x](/nope.md) [x](/api/x.html)' })
  const plain = await load(dir, { plugins: html({ links: true }) })
  expect(messages(plain)).toEqual([])
  expect(await plain.render('a.md')).toEqual(expect.stringContaining('"./b"'))
  expect(selectNode(plain.getState(), 'a.md')).not.toHaveProperty('url')
  const strict = await load(dir, { plugins: html({ links: { root: true, ignore: '/api/**' } }) })
  expect(messages(strict)).toEqual([expect.stringContaining('/nope.md')])
})

test('pages have a URL and a title, here, in a lazy mirror and in a snapshot', async () => {
  const { store } = await live(folder({ ...SITE, 'docs/_index.html': '<h1>Docs</h1>' }), { route: true })
  const { mirror } = mirrorOf((await listen(createHandler(store))).url, { lazy: true })
  await mirror.ready
  for (const one of [store, mirror, fromSnapshot(toSnapshot(store))]) {
    const found = ['/', '/guide/', 'guide/install?a#b', '/caf%C3%A9', '/docs', '/nope'].map((url) =>
      selectPage(one.getState(), url),
    )
    expect(found.map((page) => page && [page.url, page.title])).toEqual([
      ['/', 'Home'],
      ['/guide', 'Guide'],
      ['/guide/install', 'Step'],
      ['/café', 'café'],
      ['/docs', 'Docs'],
      undefined,
    ])
  }
})

test('a function gets relations and the default URL, and follows the files that those read', async () => {
  const dir = folder({ 'a.md': '---\nin: s.yml\n---\n', 'b.md': '[a](a.md)', 's.yml': 'slug: one' })
  const relations = { page: { section: references('in') } }
  const { store, node, events } = await live(dir, {
    relations,
    route: (page, url) => `/${page.section.slug}${url}`,
  })
  expect(node('a.md').url).toBe('/one/a')
  expect(node('b.md').url).toBeUndefined()
  expect(messages(store)).toEqual([])
  write(dir, { 's.yml': 'slug: two' })
  await expect.poll(() => store.render('b.md')).toContain('"/two/a"')
  expect(events).toEqual(['updating /s.yml'])
  write(dir, { 'a.md': '---\nin: s.yml\n---\n[b](b.md)' })
  await store.refresh()
  await expect(store.render('a.md')).rejects.toThrow(/Cannot render \/a\.md: .*slug/)
})

test("a user's relation named url wins, and two pages with one URL are a warning", async () => {
  const dir = folder({ 'a.md': '', 'a.html': '' })
  const { store, node } = await live(dir, { route: true, relations: { page: { url: () => 'own' } } })
  expect(node('a.md').url).toBe('own')
  expect(selectWarnings(store.getState())).toEqual([
    { path: '/a.md', code: 'ROUTE', message: expect.stringContaining('/a.html has the URL /a') },
  ])
  fs.rmSync(`${dir}/a.html`)
  await expect.poll(() => messages(store)).toEqual([])
})

test('a new page mends the links to it, in a mirror too, and no other page is checked again', async () => {
  const dir = folder({ 'a.md': '[x](/n/new)', ...many(20, (i) => [`n/${i}.md`, `[x](gone${i})`]) })
  const checked = new Set()
  const links = { ignore: (url) => void checked.add(url) }
  const { store, node, events } = await live(dir, { route: true, plugins: [pages({ links })] })
  const { mirror } = mirrorOf((await listen(createHandler(store))).url)
  const other = node('n/1.md')
  checked.clear()
  write(dir, { 'n/new.md': '' })
  await expect.poll(() => selectLinks(mirror.getState(), 'a.md')[0]?.target).toBe('/n/new.md')
  expect([...checked]).toEqual([])
  expect(events).toEqual(['adding /n/new.md'])
  expect(node('n/1.md') === other).toBe(true)
})

test('navigation has an order, and keeps its identity through an edit of text', async () => {
  const at = (field) => `---\n${field}\n---\n`
  const dir = folder({
    'index.md': '',
    '10.md': '',
    '2.md': '',
    'z.md': at('weight: 1'),
    'api/x.md': at('sidebar:\n  order: 2'),
    'api/y.md': at('nav_order: 1'),
    'guide/index.md': at('title: Guide\nsidebar_position: 0'),
    'guide/a.md': '# A',
    'data/only.yml': '1',
  })
  const { store, node } = await live(dir, { route: true })
  const nav = selectNav(store.getState())
  const outline = (items) => items.map(({ title, url, children }) => [title, url, ...outline(children)])
  expect(outline(nav)).toEqual([
    ['Guide', '/guide', ['A', '/guide/a']],
    ['z', '/z'],
    ['2', '/2'],
    ['10', '/10'],
    ['api', undefined, ['y', '/api/y'], ['x', '/api/x']],
  ])
  const position = selectNavPosition(store.getState(), '/api/y.md')
  expect(position.ancestors).toEqual([nav[4]])
  expect(position.previous.url).toBe('/10')
  expect(position.next.url).toBe('/api/x')
  expect(selectNavPosition(store.getState(), '/guide/index.md').next.title).toBe('A')
  expect(selectNavPosition(store.getState(), '/api/y.md', '/api').previous).toBeUndefined()
  write(dir, { 'guide/a.md': '# A\n\nMore' })
  await expect.poll(() => node('guide/a.md').content).toContain('More')
  expect(selectNav(store.getState())).toBe(nav)
  expect(selectNavPosition(store.getState(), '/api/y.md')).toBe(position)
})

test('a reference finds an id in a folder or in a datafile', async () => {
  const dir = folder({
    'a.md': '---\nby: [ada, bo]\ntag: 7\n---\n',
    'people/ada.yml': 'n: Ada',
    'tags.yml': '7: Tea',
  })
  const relations = {
    page: { by: references('by', { in: '/people' }), tag: references('tag', { in: '/tags.yml' }) },
  }
  const { store, node } = await live(dir, { relations })
  expect(node('a.md').by).toEqual([{ n: 'Ada' }, undefined])
  expect(node('a.md').tag).toBe('Tea')
  expect(selectErrors(store.getState())).toMatchObject([
    { code: 'REFERENCE', message: expect.stringContaining('"bo"') },
  ])
  write(dir, { 'people/bo.json': '{"n": "Bo"}' })
  await expect.poll(() => node('a.md').by[1]).toEqual({ n: 'Bo' })
  const { mirror } = mirrorOf((await listen(createHandler(store))).url, { lazy: true, relations })
  await mirror.preload('a.md')
  expect(selectNode(mirror.getState(), 'a.md').by).toEqual(node('a.md').by)
})

test('a filter sees the fields that the schema dropped, and the record does not', async () => {
  const dir = folder({ 'a.md': '---\ndraft: true\n---\n', 'b.md': '---\ndraft: false\n---\n' })
  const { node } = await live(dir, { schemas: { '*.md': z.object({}) }, filter: (file) => !file.data.draft })
  expect(node('a.md')).toBeUndefined()
  expect(node('b.md').data).toEqual({})
})

test('check goes by the config: its routes, its public folder and its drafts', async () => {
  const cwd = project({
    'contexter.config.js':
      "import { defineSite } from 'contexter-store'\nexport default defineSite({ root: 'c' })",
    'public/g/logo.svg': '',
    'c/g/a.md': '[a](/g/a) ![](/g/logo.svg)\n[d](/g/draft)',
    'c/g/draft.md': '---\ndraft: yes\n---\n',
  })
  expect((await cli(['check'], { cwd })).stderr).toBe(
    'c/g/a.md:2:1: warning: The link "/g/draft" leads to /g/draft.md, which the filter leaves out.\n',
  )
})

test('a link to a broken page is no second problem', async () => {
  const store = await load(folder({ 'a.md': '[b](b)', 'b.md': '---\na: [\n---\n' }), { route: true })
  expect(messages(store)).toEqual([])
  expect(selectErrors(store.getState()).length).toBe(1)
})

test('a schema that drops the order of a page is a warning', async () => {
  const dir = folder({ 'a.md': '---\norder: 1\n---', 'b.md': '---\norder: 2\n---' })
  const schemas = { 'a.md': z.object({}), 'b.md': z.object({ order: z.number() }) }
  const store = await load(dir, { route: true, schemas })
  expect(selectWarnings(store.getState())).toMatchObject([{ path: '/a.md', code: 'ORDER' }])
})
