import { createRequire } from 'node:module'
import { load } from 'contexter-store'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { expect } from 'vitest'
import { bundle, pageHandler, visit } from './browser.js'
import { folder, live, many, write } from './folders.js'
import { listen } from './processes.js'

const APP = `
  import { ContextProvider, useContext, useRows, useSelector, useUi } from 'contexter-store/react'
  import { createElement as h, memo, StrictMode } from 'react'
  export const renders = new Set()
  const Value = ({ path }) => (renders.add(path), h('i', { id: path.replace(/\\W/g, '') }, useContext(path).data))
  const Row = memo(({ row: { record } }) => {
    const [ui, setUi] = useUi(record.path.relative)
    renders.add('row ' + record.path.relative)
    return h('li', { onClick: () => setUi({ open: !ui.open }) }, record.path.base)
  })
  const Rows = () => h('ul', null, useRows().map((row) => h(Row, { key: row.record.path.relative, row })))
  const Fresh = () => h('b', null, useSelector((state) => ({ size: state.files.size })).size)
  const values = Array.from({ length: 1000 }, (_, i) => h(Value, { key: i, path: '/values/' + i + '.json' }))
  export const app = (store) => h(StrictMode, null, h(ContextProvider, { store }, h(Rows), h(Fresh), values))`

const MAIN = `
  import { connect, persistUi } from 'contexter-store/browser'
  import { hydrateRoot } from 'react-dom/client'
  import { app, renders } from './app.mjs'
  const store = connect('/content', { snapshot: document.getElementById('snapshot').textContent })
  persistUi(store)
  hydrateRoot(document.getElementById('root'), app(store))
  globalThis.takeRenders = () => [[...renders].sort(), renders.clear()][0]`

/** Server rendering, hydration and the number of renders, with the React that is installed in `cwd`. */
export async function checkReact(cwd, version) {
  write(cwd, { 'app.mjs': APP, 'main.js': MAIN })
  const require = createRequire(`${cwd}/`)
  expect(require('react').version).toMatch(version)
  const dir = folder({
    ...many(1000, (i) => [`values/${i}.json`, `${i}`]),
    'a/x.json': '"</script><script>alert(1)</script>"',
    'b/y.json': '1',
  })
  const markup = require('react-dom/server').renderToString(require('./app.mjs').app(await load(dir)))
  expect(markup).toContain('<i id="values7json">7</i>')

  const { store } = await live(dir)
  const handler = createHandler(store)
  const page = pageHandler(
    await bundle(cwd, 'main.js'),
    `<div id="root">${markup}</div><script id="snapshot" type="application/json">${toSnapshot(store)}</script>`,
  )
  const { url } = await listen((request, response) => {
    request.url = request.url.replace('/content', '')
    handler(request, response, () => page(request, response))
  })
  const visited = await visit(url)
  const takeRenders = () => visited.page.evaluate('takeRenders()')
  write(dir, { 'values/1.json': '"live"' })
  await visited.sees('#values1json', 'live')
  expect(await takeRenders()).toHaveLength(1003)

  write(dir, { 'values/7.json': '"edited"' })
  await visited.sees('#values7json', 'edited')
  expect(await takeRenders()).toEqual(['/values/7.json'])
  await visited.page.locator('li').first().click()
  await visited.sees('li:nth-child(2)', 'x.json')
  expect(await takeRenders()).toEqual(['row /a', 'row /a/x.json'])
  expect(visited.loads).toBe(1)

  // The server's markup has the folder closed, and this browser remembers it open.
  await visited.page.reload()
  await visited.sees('li:nth-child(2)', 'x.json')
  expect(visited.complaints).toEqual([])
}
