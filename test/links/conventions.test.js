// The expected URLs and sidebars are what Docusaurus 3.10.2 and Starlight 0.43.1 gave for these trees.
import { load, selectFiles, selectNav, selectNavPosition, selectWarnings } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { TREES } from '../support/conventionTrees.js'
import { fixture, folder } from '../support/folders.js'

const REAL = JSON.parse(fixture('conventions.json'))
const open = (conventions, more) =>
  load(folder(TREES[conventions]), { route: true, search: true, conventions, ...more })
const outline = (items) =>
  items.map(({ title, url = null, children }) =>
    children.length > 0 ? [title, url, outline(children)] : [title, url],
  )
const inOrder = (items) =>
  items.flatMap((item) => [...(item.url ? [item.url] : []), ...inOrder(item.children)])

describe.each(['docusaurus', 'starlight'])('%s', (conventions) => {
  test('the URLs are the same', async () => {
    const pages = selectFiles((await open(conventions)).getState(), 'page').filter(({ url }) => url)
    expect(Object.fromEntries(pages.map(({ path, url }) => [path.relative, url]))).toEqual(
      REAL[conventions].urls,
    )
  })

  test('the sidebar is the same, but for the 404 page', async () => {
    expect(outline(selectNav((await open(conventions)).getState()))).toEqual(
      REAL[conventions].nav.filter(([, url]) => url !== '/404/'),
    )
  })

  test("each page's next one is that of the sidebar", async () => {
    const state = (await open(conventions)).getState()
    const urls = inOrder(selectNav(state))
    const pathOf = (url) => selectFiles(state, 'page').find((page) => page.url === url).path.relative
    expect(urls.map((url) => selectNavPosition(state, pathOf(url)).next?.url)).toEqual([
      ...urls.slice(1),
      undefined,
    ])
  })

  test('search leaves out partials and unlisted pages', async () => {
    expect(await (await open(conventions)).search('pelican')).toEqual([])
  })

  test('a schema that drops a slug is warned of', async () => {
    const store = await open(conventions, { schemas: { '**/moved.md': z.object({}) } })
    expect(selectWarnings(store.getState())).toMatchObject([
      { message: expect.stringContaining('drops "slug"') },
    ])
  })
})

test("a link to a file gets that page's URL", async () => {
  expect(await (await open('docusaurus')).render('/01-start.md')).toContain('href="/guides/setup"')
})

test('a move rewrites a link that names a URL', async () => {
  const store = await open('starlight')
  await store.move('/Guides/setup.md', '/Guides/First Steps.md', { updateLinks: true })
  expect((await store.read('/01-Start Here.md')).text).toContain('(../guides/first-steps/)')
})

test('conventions without route are refused', async () => {
  await expect(async () => load(folder(), { conventions: 'starlight' })).rejects.toThrow('needs "route"')
})
