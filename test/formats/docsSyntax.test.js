import { load, selectNode, selectWarnings } from 'contexter-store'
import { backlinks, pages } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, live, paths, write } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

async function read(text, options, name = 'a.md') {
  const store = await load(folder({ [name]: text }), { plugins: [pages(options)] })
  return { ...selectNode(store.getState(), name), html: (await store.render(name)).trim() }
}

test.each([
  ['a <script>b()</script> c', '<p>a  c</p>'],
  ['<div>a < b and c > d</div>', '<div>a &lt; b and c &gt; d</div>'],
  [
    '<video src="v.mp4" poster="javascript:x" controls onplay="x"></video>',
    '<p><video src="v.mp4" poster controls></video></p>',
  ],
  ['<audio src="a.mp3" controls></audio>', '<p><audio src="a.mp3" controls></audio></p>'],
  [':::tip\n$x$ [[a]]\n:::', '<p>:::tip\n$x$ [[a]]\n:::</p>'],
])('sanitised, %s is %s', async (text, html) =>
  expect((await read(text, { html: 'sanitize' })).html).toBe(html),
)

test('a dropped frame is a warning for those who check links from the root', async () => {
  const text = '---\na: 1\n---\n\n<iframe src="https://example.com"></iframe>'
  expect((await read(text, { html: 'sanitize', links: { root: true } })).warnings).toMatchObject([
    { code: 'HTML', line: 5 },
  ])
  expect((await read(text, { html: 'sanitize', links: true })).warnings).toBeUndefined()
})

test.each([
  ['One\n\nTwo\n\n<!-- truncate -->\n\nThree', 'One Two'],
  ['> [!NOTE]\n> Aside\n\nReal', 'Real'],
  [
    'A <picture><source srcset="a"><img src="b"></picture> b <svg><path/><text>x</text></svg> c <math><mi>d</mi></math> e',
    'A b c d e',
  ],
])('the excerpt of %j is %j', async (text, excerpt) =>
  expect((await read(text, { html: true, summary: true })).summary.excerpt).toBe(excerpt),
)

test('a ::: that closes nothing is a warning', async () =>
  expect((await read('a\n\n:::', { directives: true, toc: true })).warnings).toMatchObject([
    { code: 'DIRECTIVE', line: 3 },
  ]))

test('a wiki link finds the nearest page of its name, is checked, and gives a backlink', async () => {
  const dir = folder({ 'x/y/a.md': '[[note]] [[New Page]]', 'Note.md': '', 'x/note.md': '', 'z/note.md': '' })
  const { store, node } = await live(dir, {
    plugins: [pages({ wikilinks: true })],
    relations: { page: { from: backlinks() } },
  })
  expect(paths(node('x/note.md').from)).toMatchObject(['/x/y/a.md'])
  expect(selectWarnings(store.getState())).toMatchObject([
    { code: 'LINK', message: 'The link "[[New Page]]" leads to no file of that name.' },
  ])
  write(dir, { 'z/new page.md': '' })
  await expect
    .poll(() => store.render('x/y/a.md'))
    .toBe('<p><a href="../note.md">note</a> <a href="../../z/new%20page.md">New Page</a></p>\n')
  expect(selectWarnings(store.getState())).toEqual([])
})

test("a block's colours do not depend on the pages before it, and transformers apply", async () => {
  const dir = folder({
    'a.md': '````md\n```js\nlet a = 1\n```\n{{ b }}\n````',
    'b.md': '```js\na\n```\n```vue\n<a/>\n```',
  })
  const render = (names) =>
    script(`${prelude(dir)}
      const { pages } = await import('contexter-store/plugins')
      const transformers = [{ pre: (node) => void (node.properties.title = 'mine') }]
      const store = await load(dir, { plugins: [pages({ highlight: { transformers } })] })
      let html
      for (const name of ${JSON.stringify(names)}) html = await store.render(name)
      print(html)`)
  const [alone, later] = await Promise.all([render(['a.md']), render(['b.md', 'a.md'])])
  expect(later).toBe(alone)
  expect(alone).toMatch(/title="mine".*>let</s)
})

// With quadratic time, each of these would take minutes.
test.each([
  ['a.md', ':::a\n'],
  ['a.md', '$a '],
  ['a.md', '$$\n\n- '],
  ['a.md', '[[a'],
  ['a.md', '> [!a] b\n\n'],
  ['a.md', '<script> '],
  ['a.mdx', '<A b={ '],
  ['a.mdx', '<A b="\n'],
  ['a.mdx', '<A />\n'],
])('%s of %j repeated is read', async (name, piece) => {
  const options = { html: 'sanitize', directives: true, math: true, wikilinks: true, summary: true }
  expect((await read(`a\n\n${piece.repeat(40_000)}`, options, name)).summary.excerpt).toBe('a')
})

test("a slot's warnings have their lines in the file", async () => {
  const dir = folder({ 'a.md': 'Main\n\n---\nslot: aside\n---\nSide\n\n:::\n' })
  const store = await load(dir, { plugins: [pages({ slots: true, directives: true, links: true })] })
  expect(selectWarnings(store.getState())).toMatchObject([
    { line: 8, message: expect.stringContaining(':::') },
  ])
})

test('an import in a Markdown page is a warning, and one in code or in MDX is not', async () => {
  const [line, options] = ["import Tabs from '@theme/Tabs'", { links: { root: true } }]
  expect((await read(`# A\n\n${line}`, options)).warnings).toMatchObject([{ code: 'MDX', line: 3 }])
  expect((await read(`~~~js\n${line}\n~~~`, options)).warnings).toBeUndefined()
  expect((await read(line, options, 'a.mdx')).warnings).toBeUndefined()
})
