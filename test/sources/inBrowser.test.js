import { test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { listen } from '../support/processes.js'

test('a source loads and pushes in a browser', async () => {
  const source = `import { defineSource, fromFiles, selectNode } from 'contexter-store/browser'
    const shop = defineSource({ path: '/shop', load: () => ({ 'tea.yml': 'price: 2' }), watch({ set }) { globalThis.set = set } })
    fromFiles({}, { sources: [shop] }).then((store) => {
      const show = () => (root.textContent = selectNode(store.getState(), '/shop/tea.yml').data.price)
      store.subscribe(show)
      show()
    })`
  const { url } = await listen(pageHandler(await bundle(project({ 'main.js': source }), 'main.js')))
  const { page, sees } = await visit(url)
  await sees('#root', '2')
  await page.evaluate("set('tea.yml', { price: 3 })")
  await sees('#root', '3')
})
