import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { folder, project } from '../support/folders.js'
import { listen } from '../support/processes.js'

const MAIN = `import { connect } from 'contexter-store/browser'
  import { ContextProvider, useEdit } from 'contexter-store/react'
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  const Shown = () => h('h1', null, (globalThis.shown = useEdit('/a.yml')).data?.n)
  const Plain = () => void (globalThis.edit = useEdit('/a.yml').edit)
  createRoot(root).render(h(ContextProvider, { store: connect('/', { lazy: true }) }, h(Shown), h(Plain)))`
let chunks

async function open() {
  const api = createHandler(await load(folder({ 'a.yml': 'n: 1' })), { writable: true })
  const app = pageHandler((chunks ??= await bundle(project({ 'main.js': MAIN }), 'main.js')))
  const visited = await visit(
    (await listen((request, response) => api(request, response, () => app(request, response)))).url,
  )
  await visited.sees('h1', '1')
  return visited
}

test('on a lazy mirror, data shows an edit at once, and goes back when the request fails', async () => {
  const { page, sees } = await open()
  const held = []
  await page.route(/@call/, (route) => held.push(route))
  await page.evaluate('void shown.edit(({ data }) => { data.n++ })')
  await sees('h1', '2')
  await expect.poll(() => held.length).toBe(1)
  await held[0].abort()
  await sees('h1', '1')
})

test('a recipe runs once for a component that does not read data', async () => {
  const { page, sees } = await open()
  await page.evaluate('const queue = [5, 6]; edit(({ data }) => { data.n = queue.shift() })')
  await sees('h1', '5')
})
