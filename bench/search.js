// Search on real pages, beside Pagefind.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { createServer } from 'node:http'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import { load, selectFiles } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { app, withBrowser } from './apps.js'
import { median } from './measure.js'
import { byLanguage, countFound, headingQueries, readerQueries } from './readerQueries.js'
import { realPages } from './realPages.js'
import { put, unpack } from './trees.js'

const QUERIES = [
  'sidebar config',
  'create slice',
  'cache invalidation',
  'custom css',
  'middleware',
  'theme col',
  'query hook',
  'deploy',
  'frontmatter title',
]
const ROUNDS = 3
const APP = {
  'index.html': '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  'main.js':
    "import { store } from 'virtual:contexter-store'\nglobalThis.search = (query, limit) => store.search(query, { limit })",
  'vite.config.js':
    "import { contexter } from 'contexter-store/vite'\nexport default { plugins: [contexter({ root: 'content', search: true, lazy: true, render: false, types: false })] }",
}
const PAGEFIND_PAGE = `<link rel="icon" href="data:,"><script type="module">globalThis.search = async (query, limit) => {
  const { results } = await (await import('/pagefind/pagefind.js')).search(query)
  return Promise.all(results.slice(0, limit).map(async (one) => ({ path: decodeURI((await one.data()).raw_url).slice(0, -'.html'.length) }))) }</script>`

const escape = (text) => text.replace(/[&<"]/g, (char) => `&#${char.charCodeAt(0)};`)

const textOf = (html) => html.replace(/<[^>]*>|&#?\w+;/g, ' ')

/** Seconds of CPU that a command and its children use. */
function cpuOf(cwd, command) {
  const times = execFileSync('bash', ['-c', `${command} > /dev/null 2>&1; times`], { cwd, encoding: 'utf8' })
  return [...times.split('\n')[1].matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, m, s]) => sum + m * 60 + Number(s),
    0,
  )
}

/** Each side's CPU time, and the files that ours adds. No build pays for deleting an earlier one. */
function buildIndexes(cwd) {
  function viteBuild(search) {
    put(path.join(cwd, 'vite.config.js'), APP['vite.config.js'].replace('search: true', `search: ${search}`))
    fs.rmSync(path.join(cwd, 'dist'), { recursive: true, force: true })
    const cpu = cpuOf(cwd, 'node_modules/.bin/vite build')
    return { cpu, files: fs.readdirSync(path.join(cwd, 'dist/assets')).length }
  }
  const [without, withSearch] = [viteBuild(false), viteBuild(true)]
  fs.rmSync(path.join(cwd, 'html/pagefind'), { recursive: true, force: true })
  return {
    ours: withSearch.cpu - without.cpu,
    files: withSearch.files - without.files,
    Pagefind: cpuOf(cwd, 'node_modules/.bin/pagefind --site html'),
  }
}

/** Builds both indexes of the same pages. Pagefind gets them as finished HTML. */
async function build(name, files, { language = 'en', rounds: count = ROUNDS } = {}) {
  const cwd = app('search', { vite: '8', pagefind: '1.6.0' }, APP)
  for (const folder of ['content', 'html'])
    fs.rmSync(path.join(cwd, folder), { recursive: true, force: true })
  for (const [file, text] of Object.entries(files)) put(path.join(cwd, 'content', file), text)
  const store = await load(path.join(cwd, 'content'), { plugins: [pages({ html: 'sanitize', toc: true })] })
  const all = selectFiles(store.getState(), 'page')
  const seen = []
  for (const { path: at, data } of all) {
    const [title, html] = [String(data.title ?? ''), await store.render(at.relative)]
    put(
      path.join(cwd, `html${at.relative}.html`),
      `<html lang="${language}"><meta charset="utf-8"><body data-pagefind-body><h1>${escape(title)}</h1>${html}`,
    )
    seen.push({
      path: at.relative,
      title,
      text: `${title} ${textOf(html)}`,
      code: textOf((html.match(/<code[^]*?<\/code>/g) ?? []).join(' ')),
    })
  }
  console.error(`search: ${name}`)
  const rounds = Array.from({ length: count }, () => buildIndexes(cwd))
  put(path.join(cwd, 'html/index.html'), `<html lang="${language}">${PAGEFIND_PAGE}`)
  const middle = (key) => median(rounds.map((round) => round[key]))
  return {
    cwd,
    all,
    seen,
    cpu: { ours: middle('ours'), Pagefind: middle('Pagefind') },
    files: middle('files'),
  }
}

/** Runs `work` with a way to open a built site in a new browser context, and gives its result for each side. */
async function onBothSides(browser, cwd, work) {
  const results = {}
  for (const [side, folder] of [
    ['ours', 'dist'],
    ['Pagefind', 'html'],
  ]) {
    const sent = { bytes: 0 }
    const server = createServer(({ url }, response) => {
      const name = url.split('?')[0].replace(/\/$/, '/index.html')
      const bytes = fs.readFileSync(path.join(cwd, folder, name))
      // Pagefind's own files are compressed already.
      sent.bytes += Math.min(bytes.length, gzipSync(bytes).length)
      response
        .writeHead(200, {
          'content-type':
            { '.js': 'text/javascript', '.html': 'text/html' }[path.extname(name)] ?? 'application/json',
        })
        .end(bytes)
    })
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    results[side] = await work(async () => {
      const page = await browser.newPage()
      await page.goto(`http://127.0.0.1:${server.address().port}/`)
      await page.waitForFunction(() => globalThis.search)
      sent.bytes = 0
      return { page, sent, search: (...args) => page.evaluate((all) => globalThis.search(...all), args) }
    })
    server.close().closeAllConnections()
  }
  return results
}

async function firstQueryBytes(open) {
  const sizes = []
  for (const query of QUERIES) {
    const { page, sent, search } = await open()
    if ((await search(query, 10)).length < 10) throw new Error(`"${query}" has under ten hits.`)
    sizes.push(sent.bytes)
    await page.close()
  }
  return { median: median(sizes), most: Math.max(...sizes) }
}

async function shareFound(open, queries) {
  const { search } = await open()
  const shares = {}
  for (const kind of ['exact', 'cut', 'typo']) {
    let found = 0
    for (const query of queries)
      if ((await search(query[kind], 5)).some((hit) => hit.path === query.path)) found++
    shares[kind] = found / queries.length
  }
  return shares
}

/** What a search that must take in one edit takes longer than the same search again. */
async function editMs(cwd) {
  const store = await load(path.join(cwd, 'content'), { search: true })
  const timed = async (query) => {
    const start = performance.now()
    if ((await store.search(query)).length !== 1) throw new Error('The edit was not found.')
    return performance.now() - start
  }
  await store.search('first')
  const times = []
  for (const [i, { path: at }] of selectFiles(store.getState(), 'page')
    .filter((_, n) => n % 40 === 0)
    .entries()) {
    fs.appendFileSync(at.full, `\n\nedited${i}q\n`)
    await store.refresh()
    times.push((await timed(`edited${i}q`)) - (await timed(`edited${i}q`)))
    if (times.length === 25) break
  }
  return median(times)
}

/** Each language is a site of its own, for which Pagefind is told the language. */
async function measureReaders(browser, files) {
  const languages = {}
  for (const [language, own] of Object.entries(byLanguage(files))) {
    const { cwd, seen } = await build(language, own, { language, rounds: 1 })
    const queries = readerQueries(seen, language)
    const asked = Object.fromEntries(Object.entries(queries).map(([kind, { length }]) => [kind, length]))
    languages[language] = {
      asked,
      ...(await onBothSides(browser, cwd, async (open) => countFound((await open()).search, queries))),
    }
  }
  return languages
}

export async function measureSearch(source) {
  const root = unpack(source)
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => /\.mdx?$/.test(name))
  return withBrowser(async (browser) => {
    const files = Object.fromEntries(
      names.map((name) => [name, fs.readFileSync(path.join(root, name), 'utf8')]),
    )
    const readers = await measureReaders(browser, files)
    const real = await build('as they are', files, { rounds: 1 })
    const queries = headingQueries(real.all)
    const results = {
      readers,
      pages: real.all.length,
      queries: queries.length,
      found: await onBothSides(browser, real.cwd, (open) => shareFound(open, queries)),
      sizes: [],
    }
    for (const count of [1000, 10_000]) {
      const { cwd, cpu, files } = await build(`${count} pages`, realPages(source)(count))
      results.sizes.push({
        count,
        cpu,
        files,
        bytes: await onBothSides(browser, cwd, firstQueryBytes),
        editMs: await editMs(cwd),
      })
    }
    return results
  })
}
