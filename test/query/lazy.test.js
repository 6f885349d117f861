import fs from 'node:fs'
import { gzipSync } from 'node:zlib'
import { load, runQuery, selectFiles, selectQuery } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { bundle, pageHandler, visit } from '../support/browser.js'
import { blocksOf } from '../support/docs.js'
import { folder, live, many, paths, project, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'
import { develop, host, settings } from '../support/vite.js'

const PEOPLE = many(30, (i) => [`people/${i}.yml`, `n: ${i}\nodd: ${i % 2 === 1}`])
const TOP = { from: 'people/**', where: { odd: true }, sortBy: 'n', reverse: true, limit: 2 }

async function lazyMirror(dir = folder(PEOPLE), options) {
  const { url } = await listen(createHandler(await load(dir, options)))
  const { mirror } = mirrorOf(url, { lazy: true })
  await mirror.ready
  return mirror
}

test('a lazy mirror downloads only the files in the answer', async () => {
  const mirror = await lazyMirror()
  expect((await runQuery(mirror, TOP)).total).toBe(15)
  expect(paths(selectFiles(mirror.getState(), 'datafile').filter(({ partial }) => !partial))).toEqual([
    '/people/27.yml',
    '/people/29.yml',
  ])
})

test('selectQuery throws where it cannot know, and names the other two', async () => {
  const mirror = await lazyMirror()
  expect(() => selectQuery(mirror.getState(), TOP)).toThrow('use useQuery or runQuery')
})

test('counts leave out filtered files, and those behind a symlink that leaves the root', async () => {
  const dir = folder({ 'a.yml': 'k: shown', 'b.yml': 'k: draft' })
  fs.symlinkSync(folder({ 'c.yml': 'k: outside' }), `${dir}/link`)
  const mirror = await lazyMirror(dir, { filter: ({ data }) => data?.k !== 'draft' })
  expect(await runQuery(mirror, { groupBy: 'k', limit: 0 })).toMatchObject({
    total: 1,
    groups: [{ key: 'shown', count: 1 }],
  })
})

test.each([
  ['size', { where: { n: 'x'.repeat(20_000) } }, 'larger than 16384 bytes'],
  ['glob', { from: ['**', '+(a|aa)+(a|aa)b'], where: { n: 1 } }, 'no repeated group'],
  ['groups', { groupBy: 'all' }, 'has 10001 groups, and a server sends at most 10000'],
])('a query past the limit of %s is refused', async (_, query, message) => {
  const mirror = await lazyMirror(folder({ 'a.json': JSON.stringify({ all: [...Array(10_001).keys()] }) }))
  await expect(runQuery(mirror, query)).rejects.toThrow(message)
})

test('the 101st open query is refused', async () => {
  const mirror = await lazyMirror()
  const results = await Promise.allSettled(
    Array.from({ length: 101 }, (_, n) => runQuery(mirror, { where: { n }, limit: 0 })),
  )
  expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual([
    expect.stringContaining('at most 100 queries'),
  ])
})

const app = (store, query) => `import { createElement as h } from 'react'
  import { createRoot } from 'react-dom/client'
  import { ContextProvider, useQuery } from 'contexter-store/react'
  ${store}
  function Top() {
    const { files, total, pending, error } = useQuery(${JSON.stringify(query)})
    return h('h1', null, error?.message ?? (pending ? 'pending' : files.map(({ data }) => data.n) + ' of ' + total))
  }
  createRoot(document.querySelector('#root')).render(h(ContextProvider, { store }, h(Top)))`

async function openMirror(query, options = '{ lazy: true }') {
  const dir = folder(PEOPLE)
  const api = createHandler((await live(dir)).store)
  const source = app(
    `import { connect } from 'contexter-store/browser'\nconst store = connect('/', ${options})`,
    query,
  )
  const page = pageHandler(await bundle(project({ 'main.js': source }), 'main.js'))
  const handler = (request, response) => api(request, response, () => page(request, response))
  const server = await listen(handler)
  return { dir, server, handler, ...(await visit(server.url)) }
}

test.each(['{ lazy: true }', '{}'])(
  'useQuery follows files into and out of its answer, on a mirror with %s',
  async (options) => {
    const { dir, sees } = await openMirror(TOP, options)
    await sees('h1', '29,27 of 15')
    write(dir, { 'people/2.yml': 'n: 99\nodd: true' })
    await sees('h1', '99,29 of 16')
    fs.rmSync(`${dir}/people/29.yml`)
    await sees('h1', '99,27 of 15')
  },
)

test('useQuery catches up after its server was down', async () => {
  const { dir, sees, server, handler } = await openMirror(TOP)
  await sees('h1', '29,27 of 15')
  await server.stop()
  write(dir, { 'people/2.yml': 'n: 99\nodd: true' })
  await listen(handler, server.port)
  await sees('h1', '99,29 of 16')
})

test('useQuery asks again after one request has failed', async () => {
  const { dir, page, sees } = await openMirror(TOP)
  await sees('h1', '29,27 of 15')
  await page.route(/@query/, (route) => route.abort(), { times: 1 })
  write(dir, { 'people/2.yml': 'n: 99\nodd: true' })
  await sees('h1', '99,29 of 16')
})

test('useQuery gives a malformed query as its error', async () => {
  const { page } = await openMirror({ where: { n: { $near: 1 } } })
  await expect.poll(() => page.textContent('h1')).toContain('"where.n.$near" is not an operator')
})

const site = (query) =>
  project({
    ...many(4, (i) => [`content/${i}.md`, `---\nn: ${i}\nodd: ${i % 2 === 1}\n---\nText`]),
    'index.html':
      '<link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/main.js"></script>',
    'main.js': app("import { store } from 'virtual:contexter-store'", query),
  })

test.each([
  ['its index, if that has the fields', { where: { n: { $gt: 1 } } }, '2,3 of 2', 0],
  ['the files, if it has not', { where: { odd: true } }, '1,3 of 2', 4],
])('a lazy build answers from %s', async (_, query, text, requests) => {
  const root = site(query)
  await build(settings(root, { lazy: { fields: ['n'] } }))
  const built = await host(`${root}/dist`)
  await (await visit(built.url)).sees('h1', text)
  expect(built.requests.filter((url) => url.endsWith('.json'))).toHaveLength(requests)
})

test("Vite's development server answers a query on a field that the index lacks", async () => {
  const server = await develop(settings(site({ where: { odd: true } }), { lazy: { fields: ['n'] } }))
  await (await visit(server.url)).sees('h1', '1,3 of 2')
})

test('queries add at most 6 kB to a bundle that uses them', async () => {
  async function sizeOf(hook) {
    const source = `export { ContextProvider, useContext, ${hook} } from 'contexter-store/react'\nexport { connect } from 'contexter-store/browser'`
    const [{ code }] = await bundle(project({ 'main.js': source }), 'main.js', {
      mode: 'production',
      external: ['react'],
    })
    return [gzipSync(code).length, code.includes('$elemMatch')]
  }
  const [[without, leaks], [withQueries]] = [await sizeOf('useStore'), await sizeOf('useQuery')]
  expect(leaks).toBe(false)
  expect(withQueries - without).toBeLessThan(6000)
})

test("the guide's table filters, and follows a save", async () => {
  const root = project({
    ...blocksOf('docs/guides/database.md').files,
    'index.html': '<div id="root"></div><script type="module" src="/main.jsx"></script>',
    'main.jsx': `import { ContextProvider } from 'contexter-store/react'
      import { createRoot } from 'react-dom/client'
      import { store } from 'virtual:contexter-store'
      import { People } from './src/People.jsx'
      createRoot(root).render(<ContextProvider store={store}><People /></ContextProvider>)`,
  })
  const { page, sees } = await visit((await develop(settings(root, { root: 'data', lazy: true }))).url)
  await sees('caption', '2 people')
  await page.getByLabel('Filter').fill('blue')
  await sees('th', 'Bo')
  write(root, { 'data/people/bo.yml': 'id: p2\nname: Bob\nparty: Blue' })
  await sees('th', 'Bob')
})
