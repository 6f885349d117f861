// How soon a saved edit shows in a docs site of real pages, under `next dev` and under Vite.
import fs from 'node:fs'
import { app, saveToText, withBrowser, withServer } from './apps.js'
import { SHOWN } from './realPages.js'
import { COLLECTIONS, COLLECTIONS_CONFIG, own } from './sites.js'
import { put } from './trees.js'

const SIZES = [200, 2000]
const CONFIG = "import { defineSite } from 'contexter-store'\nexport default defineSite({ root: 'content' })"

/** Each side's wrapper for next.config, and its page. All look the page up by its URL or its path. */
const NEXT_SIDES = {
  ours: [
    "import { withContexter as wrap } from 'contexter-store/next'",
    `import { selectPage } from 'contexter-store/browser'
    import { Content, getStore } from 'contexter-store/next'
    export default async function Page() {
      return <main><Content path={selectPage((await getStore()).getState(), '/shown').path.relative} /></main>
    }`,
  ],
  'Content Collections': [
    "import { withContentCollections as wrap } from '@content-collections/next'",
    `import { allPosts } from '../.content-collections/generated'
    export default function Page() {
      return <main dangerouslySetInnerHTML={{ __html: allPosts.find((post) => post.path === 'shown').html }} />
    }`,
  ],
  Fumadocs: [
    "import { createMDX } from 'fumadocs-mdx/next'\nconst wrap = createMDX()",
    `import { loader } from 'fumadocs-core/source'
    import { docs } from '../docs'
    const source = loader({ baseUrl: '/', source: docs.toFumadocsSource() })
    export default async function Page() {
      const { body: Body } = await source.getPage(['shown']).data.load()
      return <main><Body /></main>
    }`,
  ],
}

// Its quicker, asynchronous mode. The pages' images are not there, and no side colours code.
const FUMADOCS = {
  'docs.ts': `import { defineDocs } from 'fumadocs-mdx/macro'
    export const docs = defineDocs({ dir: 'content', docs: { async: true } })`,
  'source.config.ts': `import { defineConfig } from 'fumadocs-mdx/config'
    export default defineConfig({ mdxOptions: { remarkImageOptions: false, rehypeCodeOptions: false } })`,
}

function fill(root, pages) {
  for (const name of ['content', '.next', '.source', '.contexter', '.content-collections'])
    fs.rmSync(`${root}/${name}`, { recursive: true, force: true })
  for (const [name, text] of Object.entries(pages)) put(`${root}/content/${name}`, text)
}

async function measureNext(browser, withPeers, pagesOf) {
  const hasFumadocs = withPeers && Number.parseInt(process.versions.node) >= 22
  if (withPeers && !hasFumadocs) console.error('Fumadocs needs Node 22, and is left out.')
  const root = app(
    'next',
    {
      next: '^16.0.0',
      ...own('react', 'react-dom', '@mdx-js/mdx'),
      ...(withPeers && { ...COLLECTIONS, '@content-collections/next': '^0.2.0' }),
      ...(hasFumadocs && { 'fumadocs-core': '^16.0.0', 'fumadocs-mdx': '^16.1.0' }),
    },
    {
      'app/layout.jsx':
        'export default function Layout({ children }) { return <html><body>{children}</body></html> }',
      'contexter.config.js': CONFIG,
      'content-collections.ts': COLLECTIONS_CONFIG.replace("'*.md'", "'**/*.{md,mdx}'"),
      ...FUMADOCS,
    },
  )
  const results = {}
  for (const name of Object.keys(NEXT_SIDES).slice(0, hasFumadocs ? 3 : withPeers ? 2 : 1)) {
    const [wrapper, page] = NEXT_SIDES[name]
    put(`${root}/next.config.mjs`, `${wrapper}\nexport default wrap({})`)
    put(`${root}/app/page.jsx`, page)
    results[name] = []
    for (const size of SIZES) {
      fill(root, pagesOf(size))
      const args = ['node_modules/next/dist/bin/next', 'dev', '-H', '127.0.0.1']
      results[name].push(
        await withServer(root, args, (url) => saveToText(browser, url, `${root}/content/${SHOWN}`)),
      )
      console.error(`Next.js: ${name}, ${size} pages: ${results[name].at(-1)} ms`)
    }
  }
  return results
}

async function measureVite(browser, pagesOf) {
  const root = app('vite-saves', own('vite', '@vitejs/plugin-react', 'react', 'react-dom', '@mdx-js/mdx'), {
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.jsx"></script>',
    'main.jsx':
      "import { createRoot } from 'react-dom/client'\nimport { App } from './App'\ncreateRoot(document.getElementById('root')).render(<App />)",
    'vite.config.js':
      "import react from '@vitejs/plugin-react'\nimport { contexter } from 'contexter-store/vite'\nexport default { plugins: [react(), contexter()] }",
    'contexter.config.js': CONFIG,
  })
  const time = (file) =>
    withServer(root, ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1'], (url) =>
      saveToText(browser, url, `${root}/${file}`),
    )
  fill(root, pagesOf(1))
  put(`${root}/App.jsx`, 'export const App = () => <main>edit 0.</main>')
  const results = { jsx: await time('App.jsx'), ours: [] }
  put(
    `${root}/App.jsx`,
    `import { Content, ContextProvider, usePage } from 'contexter-store/react'
    import { Suspense } from 'react'
    import { store } from 'virtual:contexter-store'
    const Page = () => <main><Content path={usePage('/shown').path.relative} /></main>
    export const App = () => <ContextProvider store={store}><Suspense><Page /></Suspense></ContextProvider>`,
  )
  for (const size of SIZES) {
    fill(root, pagesOf(size))
    results.ours.push(await time(`content/${SHOWN}`))
  }
  console.error(`Vite: ${JSON.stringify(results)}`)
  return results
}

/** Milliseconds by side, for 200 and for 2,000 pages. */
export const measureSaves = (withPeers, pagesOf) =>
  withBrowser(async (browser) => ({
    node: process.versions.node,
    vite: await measureVite(browser, pagesOf),
    next: await measureNext(browser, withPeers, pagesOf),
  }))
