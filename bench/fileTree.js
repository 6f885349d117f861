// FileTree on 25,000 files in Chromium: the rows that an edit renders, and opening a folder beside a bare commit.
import { build } from 'esbuild'
import { withBrowser } from './apps.js'
import { median } from './measure.js'

const PAGE = `import { fromFiles } from 'contexter-store/browser'
  import { ContextProvider } from 'contexter-store/react'
  import { FileTree } from 'contexter-store/tree'
  import css from '../dist/tree.css'
  import { createElement as h } from 'react'
  import { flushSync } from 'react-dom'
  import { createRoot } from 'react-dom/client'
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  async function times(work) {
    const all = []
    for (let i = 0; i < 41; i++) {
      await frame()
      const start = performance.now()
      work(i)
      all.push(performance.now() - start)
    }
    return all
  }
  globalThis.measure = async () => {
    const files = Array.from({ length: 25_000 }, (_, i) => ['/' + (i % 200) + '/' + i + '.json', '{"n": 0}'])
    const store = await fromFiles(Object.fromEntries(files))
    const commit = await times((i) => store.setUi('/199', { i }))
    let rendered = 0
    const tree = h(FileTree, { renderRow: ({ path }) => (rendered++, path.base) })
    const root = createRoot(document.body.appendChild(document.createElement('div')))
    flushSync(() => root.render(h(ContextProvider, { store }, h('style', null, css), tree)))
    const toggle = () => flushSync(() => document.querySelector('[data-path="/0"]').click())
    const opening = (await times(toggle)).filter((_, i) => i % 2 === 0)
    await frame()
    rendered = 0
    await store.edit('/0/0.json', ({ data }) => void data.n++)
    await frame()
    return { commit, opening, rendered }
  }`

export async function measureFileTree() {
  const { outputFiles } = await build({
    stdin: { contents: PAGE, resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    loader: { '.css': 'text' },
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  return withBrowser(async (browser) => {
    const page = await browser.newPage()
    await page.addScriptTag({ content: outputFiles[0].text })
    const { commit, opening, rendered } = await page.evaluate('measure()')
    return { commitMs: median(commit), openingMs: median(opening), rendered }
  })
}
