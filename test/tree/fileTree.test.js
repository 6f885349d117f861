import fs from 'node:fs'
import { gzipSync } from 'node:zlib'
import axe from 'axe-core'
import { fromFiles } from 'contexter-store'
import { ContextProvider } from 'contexter-store/react'
import { FileTree } from 'contexter-store/tree'
import { createElement } from 'react'
import { renderToString } from 'react-dom/server'
import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { blocksOf } from '../support/docs.js'
import { project } from '../support/folders.js'
import { row } from '../support/navigator.js'
import { listen } from '../support/processes.js'
import { develop, settings } from '../support/vite.js'

const FILES = { '/a.md': '[b](b.md)', '/b.md': '', '/c.yml': 'n: 1', '/d/broken.yml': '[' }
const APP = `import { createHistory, fromFiles } from 'contexter-store/browser'
  import { ContextProvider, useEdit } from 'contexter-store/react'
  import { FileTree } from 'contexter-store/tree'
  import css from 'contexter-store/tree.css?inline'
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  function Counter() {
    const { data, edit } = useEdit('/c.yml')
    return h('button', { onClick: () => edit(({ data }) => { data.n++ }) }, data.n)
  }
  const schemas = { 'c.yml': { '~standard': { async validate(value) { await globalThis.gate; return value.n > 2 ? { issues: [] } : { value } } } } }
  fromFiles(${JSON.stringify(FILES)}, { schemas }).then((store) => {
    globalThis.store = store
    const tree = h(FileTree, { editable: true, history: createHistory(store), onOpen: (path) => (document.title = path) })
    createRoot(root).render(h(ContextProvider, { store }, h('style', null, css), tree, h(Counter)))
  })`
let chunks

async function open(options) {
  chunks ??= await bundle(project({ 'main.js': APP }), 'main.js')
  const visited = await visit(
    (
      await listen(
        pageHandler(chunks, '<meta name="color-scheme" content="light dark"><div id="root"></div>'),
      )
    ).url,
    options,
  )
  await row(visited.page, '/a.md').waitFor()
  const lists = (...paths) =>
    expect
      .poll(() => visited.page.getByRole('treeitem').evaluateAll((all) => all.map(({ title }) => title)))
      .toEqual(paths)
  return { ...visited, lists }
}

test('it renders on a server', async () => {
  const html = renderToString(
    createElement(ContextProvider, { store: await fromFiles(FILES) }, createElement(FileTree)),
  )
  expect(html.match(/role="treeitem"/g)).toHaveLength(4)
})

test.each(['light', 'dark'])('it passes axe (%s)', async (colorScheme) => {
  const { page } = await open({ colorScheme })
  await row(page, '/d').click()
  await page.evaluate(`document.body.style.background = 'Canvas';${axe.source}`)
  expect((await page.evaluate("axe.run('.contexter-tree')")).violations).toEqual([])
})

test('a click opens a file', async () => {
  const { page } = await open()
  await row(page, '/b.md').click()
  expect(await page.title()).toBe('/b.md')
})

test('a rename in place updates links, and Ctrl+Z takes it back', async () => {
  const { page, lists } = await open()
  await row(page, '/b.md').click()
  await page.keyboard.press('F2')
  await page.keyboard.type('new\n')
  await lists('/d', '/a.md', '/c.yml', '/new.md')
  expect(await page.evaluate("store.read('/a.md').then(({ text }) => text)")).toBe('[b](new.md)')
  await page.keyboard.press('Control+z')
  await lists('/d', '/a.md', '/b.md', '/c.yml')
})

test('a name that is taken is refused, and Escape renames nothing', async () => {
  const { page, lists, sees } = await open()
  await row(page, '/b.md').dblclick()
  await page.keyboard.type('x')
  await page.keyboard.press('Escape')
  await page.keyboard.press('F2')
  await page.keyboard.type('a\n')
  await sees('[role=alert]', 'That name is taken.')
  await lists('/d', '/a.md', '/b.md', '/c.yml')
})

test('several selected rows are dragged together', async () => {
  const { page, lists } = await open()
  await row(page, '/a.md').click()
  await page.keyboard.press('Shift+ArrowDown')
  await row(page, '/a.md').dragTo(row(page, '/d'))
  await lists('/d', '/d/a.md', '/d/b.md', '/d/broken.yml', '/c.yml')
})

test('Delete asks, and then deletes the selected rows', async () => {
  const { page, lists } = await open()
  await row(page, '/a.md').click()
  await row(page, '/d').click({ modifiers: ['Control'] })
  page.once('dialog', (dialog) => dialog.accept())
  await page.keyboard.press('Delete')
  await lists('/b.md', '/c.yml')
})

test("useEdit's data shows edits at once, and goes back where one fails", async () => {
  const { page, sees } = await open()
  await page.evaluate('void (globalThis.gate = new Promise((resolve) => (globalThis.release = resolve)))')
  await page.getByRole('button').dblclick()
  await sees('button', '3')
  await page.evaluate('release()')
  await sees('button', '2')
})

test("the README's tree renames a real file", async () => {
  const root = project({
    ...blocksOf('README.md').files,
    'index.html': '<div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  })
  const { page } = await visit((await develop(settings(root, { root: 'data', writable: true }))).url)
  await row(page, '/ann.yml').click()
  await page.keyboard.press('F2')
  await page.keyboard.type('bo\n')
  await expect.poll(() => fs.existsSync(`${root}/data/bo.yml`)).toBe(true)
})

test('it adds at most 20 kB', async () => {
  const sizeOf = async (more) => {
    const source = `export { ContextProvider } from 'contexter-store/react'\nexport { connect } from 'contexter-store/browser'\n${more}`
    return gzipSync(
      (
        await bundle(project({ 'main.js': source }), 'main.js', { mode: 'production', external: ['react'] })
      )[0].code,
    ).length
  }
  expect((await sizeOf("export * from 'contexter-store/tree'")) - (await sizeOf(''))).toBeLessThan(20_000)
})
