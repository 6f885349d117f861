import { load, selectNode } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { pages } from 'contexter-store/plugins'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

async function read(text, options, name = 'a.md') {
  const store = await load(folder({ [name]: text }), { plugins: [pages(options)] })
  return { store, file: selectNode(store.getState(), name), html: await store.render(name) }
}
const flat = (toc) => toc.flatMap(({ text, anchor, children }) => [`${text} #${anchor}`, ...flat(children)])

test('footnotes and alerts are as on GitHub', async () => {
  const { html } = await read('Tea.[^1] 2^[3]\n\n[^1]: Assam\n\n> [!NOTE]\n> Text')
  expect(html).toMatch(
    /Tea\.<sup class="footnote-ref"><a href="#footnote1">.* 2\^\[3\][^]*<li id="footnote1"[^>]*><p>Assam/,
  )
  expect(html).toContain(
    '<div class="markdown-alert markdown-alert-note">\n<p class="markdown-alert-title">Note</p>\n<p>Text</p>',
  )
})

test("a footnote's label counts in any letter case", async () => {
  const { html } = await read('Tea.[^Note] More.[^note]\n\n[^NOTE]: Assam')
  expect(html.match(/href="#footnote1"/g).length).toBe(2)
  expect(html).toEqual(expect.stringContaining('<p>Assam'))
})

test('a long comment in sanitised HTML leaves no empty element behind', async () => {
  const { file, html } = await read('<div>\n<!--\n\n## Old\n\n- a\n\n  b -->\n\n</div>', {
    html: 'sanitize',
    toc: true,
  })
  expect(file.toc).toEqual([])
  expect(html.replace(/\s/g, '')).toBe('<div></div>')
})

test.each([
  ['a.md', '## A { #b }'],
  ['a.md', '## A {: #b}'],
  ['a.mdx', '<Tabs>\n  <Tab>\n    ## A {#b}\n  </Tab>\n</Tabs>'],
])('%s: %j is a heading with its own anchor', async (name, text) =>
  expect(flat((await read(text, { toc: true }, name)).file.toc)).toEqual(['A #b']),
)

test("Hugo's front matter may close a nested object in the first column", async () =>
  expect((await read('{\n"a": {\n"b": "}"\n}\n}\n\nBody\n}\n')).file).toMatchObject({
    data: { a: { b: '}' } },
    content: '\nBody\n}\n',
  }))

describe.each([false, 'sanitize'])('with html: %s', (html) => {
  test.each([
    '<!-- private -->\n\nSeen',
    'Seen<!-- private -->',
    '<!-- private -->Seen',
    '<!--\n\n# private\n\n--> Seen',
    'Seen\n<!--\n# private\n-->',
    '- Seen\n  <!-- private\n\n  private -->',
    '> Seen\n> <!-- private -->',
    '<div>\n<!-- private\n\n# private\n\nprivate -->\nSeen</div>',
  ])('the comment in %j is not shown', async (text) => {
    const page = await read(text, { html, toc: true, summary: true })
    expect(page.html).toContain('Seen')
    expect(JSON.stringify([page.html, page.file.toc, page.file.summary])).not.toContain('private')
    expect(page.file.content).toBe(text)
  })
})

test('a comment stays in code, and with html: true', async () => {
  expect((await read('`<!-- a -->`\n\n```\n<!-- b -->\n```')).html).toMatch(/&lt;!-- a[^]*&lt;!-- b/)
  expect((await read('<!-- a -->', { html: true })).html).toBe('<!-- a -->')
})

test.each(['a.md', 'a.mdx'])('a heading in %s may choose its anchor', async (name) => {
  const { file, html } = await read(
    '# Install\n## Set up {#install}\n## Use {/*usage*/}\n## `{#if}`',
    { toc: true },
    name,
  )
  expect(flat(file.toc)).toEqual(['Install #install-1', 'Set up #install', 'Use #usage', '{#if} #if'])
  expect(html).toContain('<h2 id="install">Set up</h2>')
})

test.each([
  ['www.example.com/Tea_(meal)', 'www.example.com/Tea_(meal)'],
  ['(www.example.com/Tea_(meal)).', 'www.example.com/Tea_(meal)'],
  ['(see www.example.com/a)', 'www.example.com/a'],
  ['www.example.com/?q=a&hl;', 'www.example.com/?q=a'],
])('%s links to %s', async (text, url) => expect((await read(text)).html).toContain(`href="http://${url}"`))

test("MDX's code and comments are left out", async () => {
  const text =
    "import A from './a'\nexport const b = {\n  c: 1,\n\n  d: `\n# no\n`,\n}\n\n{/*\n# note\n*/}\n\n# One\n\n<A />\n\nimport duty{/* note */} is due\n\n<A>\n    ## Two\n</A>"
  const { file, html } = await read(text, { toc: true, summary: true }, 'a.mdx')
  expect(html).not.toMatch(/from|const|note|no</)
  expect(flat(file.toc)).toEqual(['One #one', 'Two #two'])
  expect(file.summary.excerpt).toBe('import duty is due')
})

test.each(['<div>x</div >', '<a>x</a\n>'])('toc leaves %j unharmed', async (start) =>
  expect((await read(`${start}<h2>One</h2>`, { toc: true }, 'a.html')).html).toBe(
    `${start}<h2 id="one">One</h2>`,
  ),
)

test("Hugo's JSON is front matter, and other braces are text", async () => {
  expect(await parsed('a.md', '{\n"title": "A"\n}\n\nBody')).toMatchObject({
    data: { title: 'A' },
    content: '\nBody',
  })
  expect((await parsed('a.md', '{\n"title": A\n}\n')).error).toMatchObject({ code: 'PARSE', line: 2 })
  for (const content of ['{{< note >}}\n}\n', '{"a": 1} is JSON'])
    expect(await parsed('a.md', content)).toMatchObject({ data: {}, content })
})

test('a slot may have a comment on its fence, and renders, also in a snapshot and a mirror', async () => {
  const { store, html } = await read('Main\n--- # aside\nslot: aside\n---\n*Side*', { slots: true })
  expect(html).toBe('<p>Main</p>\n')
  const { mirror } = mirrorOf((await listen(createHandler(store))).url)
  for (const one of [store, fromSnapshot(await toSnapshot(store, { render: true })), mirror]) {
    expect(await one.render('a.md', { slot: 'aside' })).toBe('<p><em>Side</em></p>\n')
    await expect(one.render('a.md', { slot: 'constructor' })).rejects.toThrow(
      '/a.md: It has no slot "constructor"',
    )
  }
})

test('toc shows the chosen levels, with the anchors that they have among all', async () =>
  expect(flat((await read('# A\n## A\n### B\n#### C', { toc: { levels: [2, 3] } })).file.toc)).toEqual([
    'A #a-1',
    'B #b',
  ]))

test('sanitised HTML keeps what GitHub keeps, and stays inside its own element', async () => {
  const text =
    '</div><details open><summary>S</summary>\n\n<kbd onclick="x()" style="color:red">K</kbd> <img src="a.png?x=1&amp;y" width=3>\n\n</details>\n<script>x()</script>\n\n| a |\n|--:|\n\n- [x] b\n\n<div>'
  const { html } = await read(text, { html: 'sanitize' })
  for (const part of [
    '<details open><summary>S',
    '<kbd>K</kbd> <img src="a.png?x=1&amp;y" width="3">',
    '<th style="text-align:right">',
    '<input type="checkbox"',
  ])
    expect(html).toContain(part)
  expect(html).toMatch(/^<details[^]*<div><\/div>$/)
  expect(html).not.toContain('x()')
})

test("a user's plugins go on top of ours", async () => {
  const markdown = (md) => md.set({ typographer: true })
  expect((await read('"a" ~~b~~', { markdown })).html).toBe('<p>“a” <del>b</del></p>\n')
  expect((await read('"a"')).html).toBe('<p>&quot;a&quot;</p>\n')
})

test('code is coloured in both themes, and an unknown language is plain', async () => {
  const { html } = await read('```JS{1} title="a"\nlet a = "<b>"\n```\n```constructor\n<b>\n```', {
    highlight: true,
    html: 'sanitize',
  })
  expect(html).toMatch(
    /<pre class="shiki[^]*light-dark\(#\w+, #\w+\)[^]*<pre><code class="language-constructor">&lt;b&gt;/,
  )
  expect(html).not.toContain('<b>')
  await expect(read('```js\n1\n```', { highlight: { dark: 'nope' } })).rejects.toThrow(/a\.md.*nope/)
})

test.each([
  [
    'a.md',
    '# Title\n\n![x](a.png)\n\nOne *two*\n&amp; three[^1].\n\nFour.\n\n[^1]: Five',
    'One two & three.',
    6,
  ],
  ['a.md', 'One.\n\nTwo.\n\n<!-- more -->\n\nThree.', 'One. Two.', 3],
  ['a.md', 'One <!--more--> two', 'One', 2],
  ['a.html', '<style>a {}</style><h1>T</h1><p>One<br>two</p><p>Three', 'One two', 4],
  ['a.md', '我们喜欢喝茶。', '我们喜欢喝茶。', 3],
  ['a.md', '私は猫です', '私は猫です', 4],
])('the summary of %s with %j', async (name, text, excerpt, words) =>
  expect((await read(text, { summary: true }, name)).file.summary).toEqual({ excerpt, words, minutes: 1 }),
)

// With quadratic growth, any of these would take many minutes.
test.each([
  ['a.html', '<font>\n', 600_000],
  ['a.html', '<h2>A<a href="b">\n', 100_000],
  ['a.md', '# A\n', 50_000],
  ['a.md', '<!-- a\n', 100_000],
  ['a.md', 'a <!-- ', 100_000],
  ['a.md', '<div>\n', 200_000],
  ['a.md', '茶', 500_000],
  ['a.mdx', '{/* a\n\n', 50_000],
])('%s of many %j is read', async (name, piece, count) => {
  const plugins = [pages({ toc: true, summary: true, links: true, html: 'sanitize' })]
  const file = await parsed(name, piece.repeat(count), { plugins, limits: { parseMs: 600_000 } })
  expect(file.error).toBeUndefined()
  expect(typeof file.summary.words).toBe('number')
})
