import { gzipSync } from 'node:zlib'
import { useRows } from 'contexter-store/react'
import { createElement } from 'react'
import { renderToString } from 'react-dom/server'
import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { listen } from '../support/processes.js'
import { checkReact } from '../support/reactChecks.js'

test('React 19 hydrates without a warning, and one edit re-renders one of 1,000 components', () =>
  checkReact(project(), /^19/))

test('a hook outside the provider says what to do', () => {
  expect(() => renderToString(createElement(() => useRows()))).toThrow('<ContextProvider store={store}>')
})

test('/react with connect is under 25 kB, with no parser or Node module', async () => {
  const cwd = project({
    // All but what only sites use: navigation, search and `markdownComponents`.
    'main.js': `export { Content, ContextProvider, useChildren, useCollection, useContext, useEdit, useErrors, useFiles, useNode,
      useRendered, useRows, useSelector, useStatus, useStore, useUi, useWarnings } from 'contexter-store/react'
      export { connect } from 'contexter-store/browser'`,
  })
  const chunks = await bundle(cwd, 'main.js', { mode: 'production', external: ['react'] })
  const main = chunks.find((chunk) => chunk.isEntry)
  expect(gzipSync(main.code).length).toBeLessThan(25_000)
  expect(main.imports).toEqual(['react'])
  expect(main.dynamicImports).toEqual([])
  expect(main.code).not.toMatch(/Invalid YAML|readdirSync|node:|browser-external/)
})

const inBrowser = (setUp) => `
  ${setUp}
  import { watch } from 'contexter-store/browser'
  import { ContextProvider, useContext } from 'contexter-store/react'
  import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  fs.mkdirSync('/project')
  fs.writeFileSync('/project/a.yml', 'text: first')
  const store = watch('/project', { fs, ignored: '*.skip.*' })
  const App = () => h('h1', null, useContext().datafiles.map((file) => file.data.text).join())
  createRoot(document.getElementById('root')).render(h(ContextProvider, { store }, h(App)))
  Object.assign(globalThis, { fs, store })`

test.each([
  ['ZenFS', "import { fs } from '@zenfs/core'", ''],
  [
    'an fs without watch',
    "import { fs as zen } from '@zenfs/core'\nconst fs = { ...zen, watch: undefined }",
    'store.refresh()',
  ],
])('with no server, over %s', async (_name, setUp, after) => {
  const chunks = await bundle(project({ 'main.js': inBrowser(setUp) }), 'main.js')
  const visited = await visit((await listen(pageHandler(chunks))).url)
  await visited.sees('h1', 'first')
  for (const [change, text] of [
    ["fs.writeFileSync('/project/a.yml', 'text: again')", 'again'],
    [
      `fs.mkdirSync('/project/b/c', { recursive: true }); fs.writeFileSync('/project/b/c/d.toml', 'text = "deep"')`,
      'again,deep',
    ],
    [`fs.writeFileSync('/project/b/c/d.toml', 'text = "DEEP"')`, 'again,DEEP'],
    ["fs.renameSync('/project/a.yml', '/project/z.yml')", 'DEEP,again'],
    ["fs.rmSync('/project/b', { recursive: true })", 'again'],
  ]) {
    await visited.page.evaluate(`${change}; ${after}`)
    await visited.sees('h1', text)
  }
  expect(visited.loads).toBe(1)
  expect(visited.complaints).toEqual([])
})
