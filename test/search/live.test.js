import fs from 'node:fs'
import { load } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test } from 'vitest'
import { folder, live, many, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

const FILES = {
  'posts/tides.md': `---\ntitle: Tides\ntags: [seafaring]\n---\nAn introduction.\n\n## Reading the table\n\nHigh water comes twice.\n\n## Später\n\n${'Filler goes here. '.repeat(400)}\n\n### Neap\n\nThe <b>moon</b> & the sun pull apart.`,
  'posts/sun.md': '# Sun\n\nA table of sunrise, and tides are named once. <!-- hushword -->',
  'notes/a.mdx':
    "import Secretname from './x.js'\n\n# Note\n\n{/* hushword */}\n\n<Card title='x'>inside a card</Card>",
  'notes/b.html': '<h2>Harbour</h2><p>Café crème</p><script>hushword</script><!-- hushword -->',
  'notes/茶.md': '# 茶道\n\n東京都の緑茶を飲みます。',
  'people.yml': '- name: Ishmael',
}
const open = (options, files = FILES) => load(folder(files), { search: true, ...options })
const found = async (store, query, options) => (await store.search(query, options)).map(({ path }) => path)
const marked = ({ excerpt, matches }) => matches.map((range) => excerpt.slice(...range))

test('a hit has the nearest heading, and an excerpt in plain text with its matches', async () => {
  const store = await open({ route: true })
  expect(await store.search('moon sun')).toEqual([
    {
      path: '/posts/tides.md',
      url: '/posts/tides',
      title: 'Tides',
      anchor: 'neap',
      excerpt: 'The <b>moon</b> & the sun pull apart.',
      matches: [
        [7, 11],
        [22, 25],
      ],
    },
  ])
  expect(await found(store, 'tides')).toEqual(['/posts/tides.md', '/posts/sun.md'])
})

test("a hit's anchor is in the rendered page", async () => {
  const store = await open()
  for (const query of ['water', 'cafe']) {
    const [{ path, anchor }] = await store.search(query)
    expect(await store.render(path)).toContain(`id="${anchor}"`)
  }
})

test.each([
  ['high wat', ['High', 'water']],
  ['hihg water', ['High', 'water']],
  ['awter', ['water']],
  ['intorductoin', ['introduction']],
  ['SPATER', ['Später']],
  ['cafe creme', ['Café', 'crème']],
  ['seafaring', ['seafaring']],
  ['東京都', ['東京都']],
  ['緑', ['緑茶']],
  ['card', ['card']],
  ['"high" +(water)* ~^:\\', ['High', 'water']],
])('%s finds %s', async (query, words) => {
  expect(marked((await (await open()).search(query))[0])).toEqual(words)
})

test.each([
  '',
  ' ?! ',
  'hushword',
  'secretname',
  'ishmael',
  'hig water xylophone',
  '__proto__',
  'constructor',
])('%j finds nothing', async (query) => {
  expect(await found(await open(), query)).toEqual([])
})

test('include, under and limit choose the files', async () => {
  expect(await found(await open({ search: { include: '*.yml' } }), 'ishmael')).toEqual(['/people.yml'])
  const store = await open()
  expect(await found(store, 'a', { under: 'notes' })).toEqual(['/notes/a.mdx'])
  expect(await found(store, 'tides', { under: '/post' })).toEqual([])
  expect(await found(store, 'tides', { limit: 1 })).toEqual(['/posts/tides.md'])
})

test('wrong calls say what is wrong', async () => {
  const store = await open()
  await expect(store.search('a'.repeat(1e7))).rejects.toMatchObject({ code: 'LIMIT' })
  await expect(store.search('a', { limit: -1 })).rejects.toThrow('"limit"')
  await expect((await open({ search: false })).search('a')).rejects.toThrow('the option "search"')
})

test('the index follows edits, and then answers as a new one does', async () => {
  const dir = folder(FILES)
  const { store } = await live(dir, { search: true })
  await store.search('tides')
  await store.write('/new.md', '# Tides of zinc')
  await store.edit('/posts/sun.md', (file) => void (file.content = 'zinc table'))
  await store.move('/notes', '/moved')
  await store.remove('/posts/tides.md')
  const fresh = await load(dir, { search: true })
  for (const query of ['zinc', 'table', 'tides', 'harbour', 'water', 'sunrise', 't'])
    expect(await store.search(query)).toEqual(await fresh.search(query))
  expect(await found(store, 'harbour')).toEqual(['/moved/b.html'])
})

test('the event loop turns while the index is built', async () => {
  const store = await open(
    {},
    many(1500, (i) => [`${i}.md`, `# Page\n\n${`word${i} and more `.repeat(200)}`]),
  )
  await (await open()).search('warm')
  let turns = 0
  const timer = setInterval(() => turns++, 0)
  expect(await found(store, 'word1499')).toEqual(['/1499.md'])
  clearInterval(timer)
  expect(turns).toBeGreaterThan(3)
})

test('a mirror gets the same hits, and never a draft, a broken file or one from outside', async () => {
  const dir = folder({
    ...FILES,
    'draft.md': '---\ndraft: true\n---\nhidden',
    'soon.md': 'hidden',
    'skip.md': 'hidden',
  })
  fs.symlinkSync(folder({ 'far.md': 'hidden' }), `${dir}/link`)
  const { store } = await live(dir, { search: true, ignored: 'skip.md', filter: ({ data }) => !data?.draft })
  const mirror = connect((await listen(createHandler(store))).url)
  onTestFinished(() => mirror.close())
  expect(await mirror.search('tide tab & 茶', { under: '/' })).toEqual([])
  expect(await mirror.search('tide tab')).toEqual(await store.search('tide tab'))
  expect(await found(mirror, 'hidden')).toEqual(['/soon.md'])
  write(dir, { 'soon.md': '---\ndraft: true\n[\n---\nhidden' })
  await expect.poll(() => found(mirror, 'hidden')).toEqual([])
  expect(await found(store, 'hidden')).toEqual([])
})

test('no word is cut in two where a very long page is split into passages', async () => {
  const words = Array.from({ length: 12_001 }, (_, i) => `word${i}x`)
  const store = await open({}, { 'a.md': words.join(' ') })
  expect(await found(store, 'w')).toEqual(['/a.md'])
  // The cuts are at about every 29th of the text.
  for (const word of words.slice(400, 520)) expect((await store.search(word)).flatMap(marked)).toContain(word)
})

test.each(['<ruby>漢<rt>kan</ruby>', '<svg class="icon"/>'])('the text after %s is found', async (html) =>
  expect(await found(await open({}, { 'a.html': `<p>${html} penguin</p>` }), 'penguin')).toEqual(['/a.html']),
)

test("the path of a page's cover is not its excerpt", async () => {
  const store = await open({}, { 'a.md': '---\ntitle: Ridge\ncover: images/ridge.jpg\n---\nA walk.' })
  expect(await store.search('ridge')).toMatchObject([{ excerpt: 'A walk.' }])
})
