import { once } from 'node:events'
import fs from 'node:fs'
import theirCollections from '@metalsmith/collections'
import layouts from '@metalsmith/layouts'
import markdown from '@metalsmith/markdown'
import permalinks from '@metalsmith/permalinks'
import { load, selectCollection } from 'contexter-store'
import contexter, { toMetalsmithFiles } from 'contexter-store/metalsmith'
import { pages, references } from 'contexter-store/plugins'
import Metalsmith from 'metalsmith'
import { expect, onTestFinished, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { latin } from '../support/formats.js'
import { png } from '../support/images.js'

const post = (title, date, more = '') =>
  `---\ntitle: ${title}\ndate: ${date}\nlayout: post.hbs\n${more}---\n*${title}*`
const SITE = {
  'src/index.md': '---\nlayout: index.hbs\n---',
  'src/news/a.md': post('Second', '2024-02-01', 'data: /prices.csv\n'),
  'src/news/b.md': post('First', '2024-01-01'),
  'src/news/c.md': post('Third', '2024-03-01'),
  'src/prices.csv': 'item,price\ntea,2\n',
  'layouts/index.hbs':
    '{{#each context.collections.news}}<a href="/news/{{path.name}}/">{{data.title}}</a>{{/each}}',
  'layouts/post.hbs':
    '{{previous.permalink}}|{{{contents}}}|{{next.permalink}}|{{#each model}}<td>{{item}}</td>{{/each}}',
}
const options = {
  collections: { news: { pattern: 'news/*.md', sortBy: 'date' } },
  relations: { page: { model: references('data') } },
}

test('existing plugins build an index, links and a table', async () => {
  const dir = folder(SITE)
  const state = (await load(`${dir}/src`, options)).getState()
  const files = await Metalsmith(dir)
    .use(contexter({ root: 'src', ...options }))
    .use(markdown())
    .use(permalinks())
    .use(layouts({ transform: 'handlebars', pattern: '**/*.html' }))
    .run(toMetalsmithFiles(state))
  expect(`${files['index.html'].contents}`).toBe(
    '<a href="/news/b/">First</a><a href="/news/a/">Second</a><a href="/news/c/">Third</a>',
  )
  expect(`${files['news/a/index.html'].contents}`).toBe('news/b|<p><em>Second</em></p>\n|news/c|<td>tea</td>')
  expect(`${files['prices.csv'].contents}`).toBe(SITE['src/prices.csv'])
  expect(`${toMetalsmithFiles(state)['news/a.md'].contents}`).toBe('*Second*')
})

test.each([false, true])('the order is that of @metalsmith/collections (reverse: %s)', async (reverse) => {
  const dir = folder(SITE)
  const metalsmith = Metalsmith(dir).use(
    theirCollections({ news: { pattern: 'news/*.md', sort: `date:${reverse ? 'desc' : 'asc'}` } }),
  )
  await metalsmith.process()
  const store = await load(`${dir}/src`, { collections: { news: { ...options.collections.news, reverse } } })
  expect(selectCollection(store.getState(), 'news').map((file) => file.data.title)).toEqual(
    metalsmith.metadata().collections.news.map((file) => file.title),
  )
})

test.each([[true], [['layouts']]])('watching %j, an edit in the folder rebuilds', async (watched) => {
  const dir = folder({ 'src/index.txt': '', 'layouts/a.hbs': '', 'data/site.yml': 'name: One' })
  const metalsmith = Metalsmith(dir)
    .watch(watched)
    .use(contexter({ root: 'data' }))
  onTestFinished(() => metalsmith.watch(false))
  metalsmith.use(
    (files) =>
      void (files['index.txt'].contents = Buffer.from(
        metalsmith.metadata().context.dir['site.yml'].data.name,
      )),
  )
  const builds = []
  metalsmith.build((error) => builds.push(error ?? fs.readFileSync(`${dir}/build/index.txt`, 'utf8')))
  await expect.poll(() => builds.at(-1)).toBe('One')
  for (const name of ['Two', 'Three']) {
    write(dir, { 'data/site.yml': `name: ${name}` })
    await expect.poll(() => builds.at(-1)).toBe(name)
  }
})

test('with faithful, an awkward site builds to the same bytes as with Metalsmith alone', async () => {
  const dir = folder({
    ...SITE,
    'src/humans.txt': '---\nlayout: post.hbs\n---\nTeam',
    'src/404.html.ejs': '---\na: 1\n---\n<p>Lost</p>',
    'src/broken.json': '{',
    'src/old.html': latin('<meta charset="iso-8859-1">caf\xe9'),
    'src/crlf.html': '---\r\na: 1\r\n---\r\nOne\r\nTwo\r\n',
    'src/bom.css': '\ufeffa {}',
    'src/hugo.md': '+++\na = 1\n+++\nText',
    'src/i.png': png(1, 1),
    'layouts/index.hbs': 'Index',
    'layouts/post.hbs': '{{date}} {{collection}} {{{contents}}}',
  })
  const build = (metalsmith, files) =>
    metalsmith
      .use(markdown())
      .use(permalinks({ linksets: [{ match: { collection: 'news' }, pattern: ':collection/:title' }] }))
      .use(layouts({ transform: 'handlebars', pattern: '**/*.{html,txt}' }))
      .run(files)
  const bytesOf = (files) =>
    Object.fromEntries(Object.entries(files).map(([name, file]) => [name, file.contents.toString('latin1')]))
  const alone = Metalsmith(dir).use(theirCollections({ news: 'news/*.md' }))
  const theirs = await build(alone, await alone.read())
  const warned = once(process, 'warning')
  const files = toMetalsmithFiles(
    (await load(`${dir}/src`, { all: true, collections: { news: 'news/*.md' } })).getState(),
    { faithful: true },
  )
  expect(files['prices.csv'].data).toBeUndefined()
  expect((await warned)[0].message).toEqual(expect.stringContaining('broken.json:1:2'))
  const ours = bytesOf(await build(Metalsmith(dir), files))
  expect(ours).toEqual(bytesOf(theirs))
  expect(ours['news/first/index.html']).toContain(' news <p>')
})

test('with faithful, front matter that Metalsmith cannot read is a warning', async () => {
  const dir = folder({
    'broken.md': '---\na: [\n---\nText',
    'constant.md': '---\ntitle: {{ name }} here\n---\nText',
  })
  const store = await load(dir, { plugins: [pages({ constants: { name: 'N' } })] })
  const warnings = []
  const note = ({ message }) => warnings.push(message)
  process.on('warning', note)
  onTestFinished(() => process.off('warning', note))
  const files = toMetalsmithFiles(store.getState(), { faithful: true })
  expect(files['constant.md'].title).toBe('N here')
  expect(String(files['broken.md'].contents)).toBe('---\na: [\n---\nText')
  await expect
    .poll(() => warnings.sort())
    .toEqual([expect.stringContaining('constant.md'), expect.stringContaining('broken.md')])
})
