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
const APP = `import { createHistory, fromFiles, load } from 'contexter-store/browser'
  import { ContextProvider, useEdit } from 'contexter-store/react'
  import { FileTree } from 'contexter-store/tree'
  import css from 'contexter-store/tree.css?inline'
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  function Counter() {
    const { data, edit } = useEdit('/c.yml')
    return h('button', { onClick: () => edit(({ data }) => { data.n++ }) }, data?.n)
  }
  const schemas = { 'c.yml': { '~standard': { async validate(value) { await globalThis.gate; return value.n > 2 ? { issues: [] } : { value } } } } }
  async function inFolder() {
    const store = await load(await navigator.storage.getDirectory(), { schemas })
    for (const path of ['/c.yml', '/b.md', '/a.md']) await store.write(path, files[path])
    return store
  }
  const files = ${JSON.stringify(FILES)}
  const opening = location.hash ? inFolder() : fromFiles(files, { schemas })
  opening.then((store) => {
    globalThis.store = store
    const tree = h(FileTree, { editable: true, history: (globalThis.steps = createHistory(store)), onSelect: (paths) => (globalThis.told = paths), onOpen: (path) => (document.title = path) })
    createRoot(root).render(h(ContextProvider, { store }, h('style', null, css), tree, h(Counter)))
  })`
let chunks

async function open(options, hash = '') {
  chunks ??= await bundle(project({ 'main.js': APP }), 'main.js')
  const visited = await visit(
    (
      await listen(
        pageHandler(chunks, '<meta name="color-scheme" content="light dark"><div id="root"></div>'),
      )
    ).url + hash,
    options,
  )
  await row(visited.page, '/a.md').waitFor()
  const lists = (...paths) =>
    expect
      .poll(() => visited.page.getByRole('treeitem').evaluateAll((all) => all.map(({ title }) => title)))
      .toEqual(paths)
  async function rename(path, name) {
    await row(visited.page, path).click()
    await visited.page.keyboard.press('F2')
    await visited.page.keyboard.type(name)
  }
  function pressDelete() {
    visited.page.once('dialog', (dialog) => dialog.accept())
    return visited.page.keyboard.press('Delete')
  }
  return { ...visited, lists, rename, pressDelete }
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

test('it passes axe without a file', async () => {
  const { page, lists } = await open()
  await page.evaluate(`Promise.all(${JSON.stringify(Object.keys(FILES))}.map((path) => store.remove(path)))`)
  await lists()
  await page.evaluate(axe.source)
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

test('the selection follows a file through an undo', async () => {
  const { page, rename, sees } = await open()
  await rename('/b.md', 'new\n')
  await sees('[aria-selected=true]', 'new.md')
  await page.keyboard.press('Control+z')
  await sees('[aria-selected=true]', 'b.md')
  await expect.poll(() => page.evaluate('told')).toEqual(['/b.md'])
})

test('an undo that is refused names its step, which can be skipped', async () => {
  const { page, lists, rename, sees } = await open()
  await rename('/c.yml', 'x\n')
  await row(page, '/x.yml').waitFor()
  await rename('/b.md', 'y\n')
  await row(page, '/y.md').waitFor()
  await page.evaluate("store.write('/b.md', 'other')")
  await page.keyboard.press('Control+z')
  await sees('[role=alert]', 'Cannot undo "Rename b.md". Its files have changed since.')
  await page.getByText('Skip this step').click()
  await page.keyboard.press('Control+z')
  await lists('/d', '/a.md', '/b.md', '/c.yml', '/y.md')
})

test('a slow move leaves a name alone that is being typed in another row', async () => {
  const { page, lists, rename } = await open()
  await page.evaluate(
    "void steps.run('Wait', () => new Promise((resolve) => (globalThis.release = resolve)))",
  )
  await rename('/a.md', 'x\n')
  await rename('/c.yml', 'ne')
  await page.evaluate('release()')
  await row(page, '/x.md').waitFor()
  await page.keyboard.type('w\n')
  await lists('/d', '/b.md', '/new.yml', '/x.md')
})

test('Escape keeps a name that starts with a space', async () => {
  const { page, lists, rename } = await open()
  await page.evaluate("store.write('/ e.md', '')")
  await rename('/ e.md', '')
  await page.keyboard.press('Escape')
  await rename('/b.md', 'x\n')
  await lists('/d', '/ e.md', '/a.md', '/c.yml', '/x.md')
})

test('the keys still work after a file has gone while it was renamed', async () => {
  const { page, rename } = await open()
  await rename('/b.md', 'x')
  await page.evaluate("store.remove('/b.md')")
  await expect.poll(() => page.evaluate('document.activeElement.role')).toBe('tree')
})

test('a rename says which link it could not update', async () => {
  const { page, rename } = await open()
  await page.evaluate("store.write('/e.yml', 'see: b.md')")
  await rename('/b.md', 'x\n')
  expect(await page.getByRole('alert').textContent()).toContain('/e.yml: The link "b.md" was not updated')
})

test('a rename says so when the new name is not listed', async () => {
  const { page, rename, sees } = await open()
  await rename('/c.yml', '')
  await page.getByLabel('Name').fill('c.bak')
  await page.keyboard.press('Enter')
  await sees('[role=alert]', 'The file is now c.bak, and is not listed under that name.')
})

test('Delete passes over selected files that are hidden or gone', async () => {
  const { page, lists, pressDelete } = await open()
  await row(page, '/d').click()
  for (const path of ['/d/broken.yml', '/a.md', '/b.md', '/d'])
    await row(page, path).click({ modifiers: ['Control'] })
  await page.evaluate("store.setUi('/d', { open: false }), store.remove('/a.md')")
  await lists('/d', '/b.md', '/c.yml')
  await pressDelete()
  await lists('/d', '/c.yml')
})

test('after Delete, the next row has the focus', async () => {
  const { page, pressDelete, sees } = await open()
  await row(page, '/a.md').click()
  await pressDelete()
  await sees('[data-focus]', 'b.md')
})

test('Ctrl+Z works after the last file is deleted', async () => {
  const { page, lists, pressDelete } = await open()
  await row(page, '/a.md').click()
  await page.keyboard.press('Control+a')
  await pressDelete()
  await lists()
  await page.keyboard.press('Control+z')
  await lists('/d', '/a.md', '/b.md', '/c.yml')
})

test('a row that is dragged from another tab moves nothing', async () => {
  const { page, lists, rename } = await open()
  const dataTransfer = await page.evaluateHandle('new DataTransfer()')
  await dataTransfer.evaluate((data) => data.setData('application/x-contexter-paths', '["/a.md"]'))
  await row(page, '/d').dispatchEvent('drop', { dataTransfer })
  await rename('/b.md', 'x\n')
  await lists('/d', '/a.md', '/c.yml', '/x.md')
})

test('a variable on a parent themes it', async () => {
  const { page } = await open()
  await page.evaluate("root.style.setProperty('--tree-selected', 'rgb(1, 2, 3)')")
  await row(page, '/a.md').click()
  expect(await page.evaluate("getComputedStyle(root.querySelector('[data-focus]')).backgroundColor")).toBe(
    'rgb(1, 2, 3)',
  )
})

test("it renames and undoes in a browser's folder", async () => {
  const { page, lists, rename } = await open({}, '#folder')
  await rename('/b.md', 'x\n')
  await lists('/a.md', '/c.yml', '/x.md')
  await page.keyboard.press('Control+z')
  await lists('/a.md', '/b.md', '/c.yml')
})

test.each([
  ['a local store', ''],
  ["a browser's folder", '#folder'],
])("on %s, useEdit's data shows edits at once, and goes back where one fails", async (_, hash) => {
  const { page, sees } = await open({}, hash)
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
