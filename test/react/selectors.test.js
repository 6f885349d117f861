import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { listen } from '../support/processes.js'

/** Shows what `hook` gives, over a store in the page. `renders` counts the component's renders. */
async function show(hook) {
  const main = `
    import { fromFiles, selectFiles } from 'contexter-store/browser'
    import { ContextProvider, useSearch, useSelector } from 'contexter-store/react'
    import { createElement as h } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    import { shallow } from 'zustand/shallow'
    const store = await fromFiles({ '/a.md': 'Tides' }, { search: true })
    const { search } = store
    Object.assign(globalThis, { store, flushSync, renders: 0, searches: 0 })
    store.search = (...args) => (searches++, search(...args))
    const App = () => (renders++, h('p', null, String(${hook})))
    createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(App)))`
  const { url } = await listen(pageHandler(await bundle(project({ 'main.js': main }), 'main.js')))
  const visited = await visit(url)
  await visited.sees('p', '/a.md')
  return visited
}

const OPEN = 'flushSync(() => store.setUi("/a.md", { open: true }))'

test('useSelector with isEqual renders again only for an unequal result', async () => {
  const { page, sees } = await show(
    "useSelector((state) => selectFiles(state, 'page').map(({ path }) => path.relative), shallow)",
  )
  await page.evaluate(`${OPEN}; store.write('/b.md', '')`)
  await sees('p', '/a.md,/b.md')
  expect(await page.evaluate('renders')).toBe(2)
})

test('useSearch runs again when a file changes, and not when its ui does', async () => {
  const { page, sees } = await show("useSearch('tides').hits.map(({ path }) => path).sort()")
  await page.evaluate(`${OPEN}; store.write('/b.md', 'Tides')`)
  await sees('p', '/a.md,/b.md')
  expect(await page.evaluate('searches')).toBe(2)
})
