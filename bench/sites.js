// What a visitor downloads to see one page, and how soon a saved edit shows.
import fs from 'node:fs'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import manifest from '../package.json' with { type: 'json' }
import { app, PROJECT, run, saveToText, withBrowser, withServer } from './apps.js'
import { put } from './trees.js'

const VITE = 'node_modules/vite/bin/vite.js'
export const own = (...names) =>
  Object.fromEntries(names.map((name) => [name, manifest.devDependencies[name]]))
export const COLLECTIONS = {
  '@content-collections/core': '0.15.3',
  '@content-collections/markdown': '0.1.4',
  zod: '^4.0.0',
  typescript: '^5.9.0',
}
export const COLLECTIONS_CONFIG = `import { defineCollection, defineConfig } from '@content-collections/core'
  import { compileMarkdown } from '@content-collections/markdown'
  import { z } from 'zod'
  const schema = z.object({ title: z.string(), content: z.string() })
  const transform = async (post, context) => ({ title: post.title, path: post._meta.path, html: await compileMarkdown(context, post) })
  export default defineConfig({ content: [defineCollection({ name: 'posts', directory: 'content', include: '*.md', schema, transform })] })`
const showing = (posts) =>
  `<main dangerouslySetInnerHTML={{ __html: ${posts}.find((post) => post.path === 'page-0').html }} />`

const ours = (jsx, more = '') => ({
  config: `import { contexter } from 'contexter-store/vite'\nconst plugin = contexter({ root: 'content', lazy: true, ${more} })`,
  imports:
    "import { Content, ContextProvider, useContext } from 'contexter-store/react'\nimport { store } from 'virtual:contexter-store'",
  jsx,
  around: '<ContextProvider store={store}><Suspense><Page /></Suspense></ContextProvider>',
})
const SIDES = {
  empty: { config: 'const plugin = []', imports: '', jsx: '<main>edit 0.</main>' },
  ours: ours(`<main title={useContext('/page-0.md').data.title}><Content path="/page-0.md" /></main>`),
  Velite: {
    config: `import { build } from 'velite'
      const plugin = { name: 'velite', configResolved: ({ command }) => build({ watch: command === 'serve', logLevel: 'silent' }) }`,
    imports: "import { posts } from './.velite'",
    jsx: showing('posts'),
  },
  'Content Collections': {
    config: "import collections from '@content-collections/vite'\nconst plugin = collections()",
    imports: "import { allPosts } from 'content-collections'",
    jsx: showing('allPosts'),
  },
}

function arrange(root, { config, imports, jsx, around = '<Page />' }, content) {
  for (const name of ['content', '.velite', '.content-collections'])
    fs.rmSync(`${root}/${name}`, { recursive: true, force: true })
  if (typeof content === 'string') fs.cpSync(content, `${root}/content`, { recursive: true })
  else for (const [name, text] of Object.entries(content)) put(`${root}/content/${name}`, text)
  put(
    `${root}/vite.config.js`,
    `import react from '@vitejs/plugin-react'\n${config}\nexport default { plugins: [react(), plugin] }`,
  )
  put(
    `${root}/App.jsx`,
    `import { Suspense } from 'react'\n${imports}\nconst Page = () => ${jsx}\nexport const App = () => ${around}`,
  )
}

const build = (root, env) => run(root, process.execPath, [VITE, 'build', '--logLevel', 'error'], env)

/** The gzipped bytes of all that the browser asks for. */
function download(browser, root) {
  build(root)
  return withServer(root, [VITE, 'preview', '--host', '127.0.0.1'], async (url) => {
    const page = await browser.newPage()
    const bodies = []
    page.on('response', (response) => bodies.push(response.body()))
    await page.goto(url, { waitUntil: 'networkidle' })
    await page.locator('main', { hasText: 'edit 0.' }).waitFor()
    const bytes = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0)
    await page.close()
    return bytes
  })
}

/** How many files differ between two builds of equal content, and how many other pages' chunks one edit renames. */
function rebuilds(root, content) {
  function built(pages) {
    arrange(root, SIDES.ours, pages)
    build(root, { SOURCE_DATE_EPOCH: '1700000000' })
    const files = fs
      .readdirSync(`${root}/dist`, { recursive: true, withFileTypes: true })
      .filter((one) => one.isFile())
    return new Map(
      files.map(({ name, parentPath }) => [name, fs.readFileSync(path.join(parentPath, name), 'utf8')]),
    )
  }
  const [first, again] = [built(content), built(content)]
  const edited = built({ ...content, 'page-0.md': `${content['page-0.md']}More.\n` })
  const others = [...first].filter(
    ([, text]) => new Set(text.match(/edit \d+\./g)).size === 1 && !text.includes('edit 0.'),
  )
  if (others.length !== Object.keys(content).length - 1) throw new Error('Expected one chunk per page.')
  return {
    differing: [...first].filter(([name, text]) => again.get(name) !== text).length,
    renamed: others.filter(([name]) => !edited.has(name)).length,
  }
}

/** Pages as Markdown files in one folder, which every side can read. Each ends in its number. */
const numbered = (pages) =>
  Object.fromEntries(
    Object.values(pages).map((text, n) => [`page-${n}.md`, n === 0 ? text : `${text}\nedit ${n}.\n`]),
  )

/** The index's bytes for each further page. None is repeated, since gzip would hide that. */
async function indexBytes(sizeOf, pagesOf, more) {
  const pages = Object.entries(pagesOf(pagesOf.distinct)).slice(1)
  const side = ours(SIDES.ours.jsx, more)
  const [few, all] = [1, pages.length].map((count) => ({
    'page-0.md': 'edit 0.',
    ...Object.fromEntries(pages.slice(0, count)),
  }))
  return -((await sizeOf(side, few)) - (await sizeOf(side, all))) / (pages.length - 1)
}

/** The hooks of a live app and `connect`, without React. */
function hooksBytes() {
  const hooks = `Content, ContextProvider, useChildren, useCollection, useContext, useEdit, useErrors, useFiles, useRendered,
    useRows, useSelector, useStatus, useStore, useUi, useWarnings`
  const contents = `export { ${hooks} } from 'contexter-store/react'\nexport { connect } from 'contexter-store/browser'`
  const settings = { bundle: true, minify: true, format: 'esm', write: false, external: ['react'] }
  return gzipSync(
    buildSync({ ...settings, stdin: { contents, resolveDir: PROJECT } }).outputFiles[0].contents,
  ).length
}

/** `tree` is a folder of JSON, of which the file of median size is shown. */
export const measureSites = (withPeers, tree, pagesOf) =>
  withBrowser(async (browser) => {
    const peers = withPeers && { ...COLLECTIONS, '@content-collections/vite': '^0.3.0', velite: '0.4.0' }
    const root = app(
      'vite',
      { ...own('vite', '@vitejs/plugin-react', 'react', 'react-dom'), ...peers },
      {
        'index.html':
          '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.jsx"></script>',
        'main.jsx': `import { createRoot } from 'react-dom/client'\nimport { App } from './App'\ncreateRoot(document.getElementById('root')).render(<App />)`,
        'content-collections.ts': COLLECTIONS_CONFIG,
        'velite.config.js': `import { s } from 'velite'
        export default { collections: { posts: { name: 'Post', pattern: '*.md', schema: s.object({ title: s.string(), path: s.path(), html: s.markdown({ copyLinkedFiles: false }) }) } } }`,
      },
    )
    const content = numbered(pagesOf(200))
    const results = { bytes: {}, ms: {} }
    for (const name of withPeers ? Object.keys(SIDES) : ['empty', 'ours']) {
      console.error(`A site: ${name}`)
      arrange(root, SIDES[name], content)
      results.bytes[name] = await download(browser, root)
      const edited = `${root}/${name === 'empty' ? 'App.jsx' : 'content/page-0.md'}`
      results.ms[name] = await withServer(root, [VITE, '--host', '127.0.0.1'], (url) =>
        saveToText(browser, url, edited),
      )
    }
    const sizeOf = (side, files) => (arrange(root, side, files), download(browser, root))
    results.bytes.library = await sizeOf(SIDES.ours, { 'page-0.md': 'edit 0.' })
    results.bytes.collecting = await sizeOf(ours(SIDES.ours.jsx, "collections: { all: '*.md' }"), {
      'page-0.md': 'edit 0.',
    })
    results.bytes.perPage = await indexBytes(sizeOf, pagesOf, 'pages: { summary: true }')
    results.bytes.perTitle = await indexBytes(sizeOf, pagesOf, "route: true, lazy: { fields: ['title'] }")
    results.bytes.hooks = hooksBytes()
    if (tree) {
      const files = fs.readdirSync(tree.root, { recursive: true }).filter((name) => name.endsWith('.json'))
      const size = (name) => fs.statSync(path.join(tree.root, name)).size
      const shown = JSON.stringify(files.toSorted((a, b) => size(a) - size(b))[files.length >> 1])
      results.tree = {
        name: tree.name,
        bytes: await sizeOf(
          ours(`<main>edit 0. {JSON.stringify(useContext(${shown}).data)}</main>`),
          tree.root,
        ),
      }
    }
    return { ...results, ...rebuilds(root, content) }
  })
