import { JSDOM } from 'jsdom'
import { createElement as h } from 'react'
import { expect, test } from 'vitest'
import { many } from '../support/folders.js'
import { png } from '../support/images.js'
import { builtSite } from '../support/mdx.js'

const EVERYTHING = { directives: true, math: true, wikilinks: true, highlight: true }
const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\``

const PAGES = {
  directives: [
    ':::tip\nFirst\n:::',
    '::: warning Mind *this*\n- a\n- b\n:::',
    `::::note[Outer]{icon="x"}\n:::details\n${fence('', ':::')}\n:::\n::::`,
    ':::steps\nInside\n:::',
    'Real a:b paragraph.',
    '- item\n\n  :::danger Open\n  never closed',
  ],
  callouts: [
    '> [!NOTE]\n> Plain',
    '> [!tip] A **title**\n> Body\n>\n> > [!caution]- Folded\n> > Hidden',
    '> [!faq]+',
    '> Quote',
  ],
  math: ['It costs $5 and $6, and $x_{i}$ or $$y^2$$.', '$$\na\n- b\n$$', 'An escaped \\$x$.'],
  wiki: [
    '[[other]] [[Sub/OTHER#The Step|label]] [[#Own]] [[other#^block]] ![[other]] ![[pic.png|10x20]] ![[pic.png#dark]]',
    '| a |\n| - |\n| [[other\\|piped]] |',
    '## Own',
  ],
  code: [fence('js title="a.js" {1,3-4}', 'a\nb\nc\nd'), fence('nope [b.txt]', 'x'), fence('ts{1}', 'let a')],
  notes: ['One[^b] ~one~ ~~two~~[^A] again[^b]', '[^a]: First', '[^b]: Second'],
  headings: ['## A {#five .wide}', '## B { id="six" }', '## C `x` {/* #seven */}', '## C', '## C'],
}

/** The elements, with their attributes in order and without the white space between blocks. */
function shapeOf(html) {
  const visit = (node) =>
    node.nodeType === 3
      ? node.data.replace(/\s+/g, ' ').trim() || []
      : [
          [
            node.localName,
            [...node.attributes].map(({ name, value }) => `${name}=${value.replace(/;$|\s/g, '')}`).sort(),
            ...[...node.childNodes].flatMap(visit),
          ],
        ]
  const page = JSDOM.fragment(html)
  page.normalize()
  return [...page.childNodes].flatMap(visit)
}

test('the same pages give the same markup, outline and links as .md and as .mdx', async () => {
  const both = Object.entries(PAGES).flatMap(([name, parts]) =>
    ['md', 'mdx'].map((ext) => [`${ext}/${name}.${ext}`, parts.join('\n\n')]),
  )
  const { show, file, warnings } = await builtSite(
    { ...Object.fromEntries(both), 'sub/other.md': '## The step', 'img/pic.png': png(4, 3) },
    { pages: EVERYTHING },
  )
  for (const name of Object.keys(PAGES)) {
    const [md, mdx] = ['md', 'mdx'].map((ext) => `/${ext}/${name}.${ext}`)
    const facts = ({ toc, anchors, summary, links }) => [
      toc,
      anchors.toSorted(),
      summary.excerpt,
      links.filter(({ url }) => !url.startsWith('#foot')).map(({ url, line }) => [url, line]),
    ]
    expect(shapeOf(show(mdx)), name).toEqual(shapeOf(show(md)))
    expect(facts(file(mdx)), name).toEqual(facts(file(md)))
  }
  const texts = (name, selector, attribute) =>
    [...JSDOM.fragment(show(`/md/${name}.md`)).querySelectorAll(selector)].map((one) =>
      attribute ? one.getAttribute(attribute) : one.textContent,
    )
  expect(warnings).toEqual([])
  expect(texts('directives', '.markdown-alert-title')).toEqual([
    'Tip',
    'Mind this',
    'Outer',
    'Details',
    'Open',
  ])
  expect(texts('directives', '.markdown-alert-note details code, .directive-steps p')).toEqual([
    ':::\n',
    'Inside',
  ])
  expect(file('/md/directives.md').summary.excerpt).toBe('Real a:b paragraph.')
  expect(texts('callouts', '.markdown-alert-tip details:not([open]) summary, details[open] summary')).toEqual(
    ['Folded', 'Faq'],
  )
  expect(texts('math', 'annotation')).toEqual(['x_{i}', 'y^2', 'a\n- b'])
  expect(file('/md/math.md').summary.excerpt).toBe('It costs $5 and $6, and x_{i} or y^2.')
  expect(texts('wiki', 'a', 'href')).toEqual([
    '/sub/other',
    '/sub/other#the-step',
    '#own',
    '/sub/other',
    '/sub/other',
    '/sub/other',
  ])
  expect(texts('wiki', 'img', 'width')).toEqual(['10', '4'])
  expect(texts('wiki', 'img', 'src')[1]).toEqual(expect.stringMatching(/pic-\w+\.png#dark$/))
  expect(texts('code', 'pre', 'data-title')).toEqual(['a.js', 'b.txt', null])
  expect(texts('code', 'code', 'class')).toEqual(['language-js', 'language-nope', 'language-ts'])
  expect(texts('code', '.highlighted')).toEqual(['a', 'c', 'd', 'let a'])
  expect(texts('notes', 'del')).toEqual(['two'])
  expect(texts('headings', 'h2', 'id')).toEqual(['five', 'six', 'seven', 'c', 'c-1'])
})

const JSX = [
  "import Part from './part.mdx'",
  'export const pic = "x"',
  "<Tabs items={['a', { b: '>' }]}>",
  'Text',
  '</Tabs>\n---',
  '## Setup <Badge text="new" />',
  '<img src="./s.png" style={{ width: 2 }} /> <img src={pic} /> <a href={pic}>x</a>',
  '<video\n  src="./v.mp4"\n  poster="./p.png"\n/>',
  '<Figure src="./d.svg" /> <Code src="./secret.ts" /> <Link href="./secret.ts" />',
  '[there](#imported)',
].join('\n\n')

test.each([true, false])(
  'with mdx: %s, tags are not text, and their images and media are published',
  async (mdx) => {
    const { show, file, warnings, assets } = await builtSite(
      {
        'a.mdx': JSX,
        'part.mdx': '## Imported',
        's.png': png(1, 1),
        'p.png': png(2, 1),
        'v.mp4': 'video',
        'd.svg': '<svg width="1" height="1"/>',
        'secret.ts': 'SECRET',
      },
      { mdx },
    )
    const { toc, summary } = file('/a.mdx')
    expect(toc.map(({ text, anchor }) => [text, anchor])).toEqual([['Setup', 'setup']])
    expect(summary.excerpt).toBe('Text')
    expect(warnings).toEqual([])
    expect(assets.map((name) => name.replace(/-\w+/, ''))).toEqual(['d.svg', 'p.png', 's.png', 'v.mp4'])
    const Stub = ({ src }) => h('i', { title: src })
    const html = show('/a.mdx', { Tabs: Stub, Badge: Stub, Figure: Stub, Code: Stub, Link: Stub })
    for (const name of assets.filter((one) => mdx || !one.endsWith('svg')))
      expect(html).toContain(`"/assets/${name}"`)
  },
)

test.each([
  ['So $x_{i}$ is', /a\.mdx:3:\d+: .*"i" is not defined.*math: true/],
  ['So $\\frac{\\pi}{2}$ is', /a\.mdx:3:\d+: .*math: true/],
  ['<!-- a -->', /a\.mdx:3:\d+: .*Write \{\/\* this \*\/\}/],
  ['a {b c} d', /a\.mdx:3:\d+: .*For plain braces/],
])('%s in MDX is an error with its line and its remedy', async (text, message) =>
  expect(builtSite({ 'a.mdx': `A\n\n${text}` })).rejects.toThrow(message),
)

test('an import that cannot be found is an error that names its page', () =>
  expect(builtSite({ 'a.mdx': "import Tabs from '@theme/Tabs'\n\n<Tabs />" })).rejects.toThrow(
    '/a.mdx: it imports "@theme/Tabs"',
  ))

test('the error names every import that cannot be found, once', async () => {
  const page = (i) => `import 'player'\nimport './own${i}.js'`
  const { message } = await builtSite(many(8, (i) => [`${i}.mdx`, page(i)])).catch((thrown) => thrown)
  expect(message.match(/(?<=it imports ")[^"]+/g)).toEqual([
    ...Array.from({ length: 8 }, (_, i) => `./own${i}.js`),
    'player',
  ])
})

test("a page is parsed once, .md is compiled on request, and a rehype plugin's attribute stays", async () => {
  let parses = 0
  function counting() {
    ;(this.data().fromMarkdownExtensions ??= []).push({ transforms: [() => void parses++] })
  }
  const marking = () => (tree) => void (tree.children.at(-1).properties.dataRaw = 'kept')
  const { show, file } = await builtSite(
    { 'a.md': `One {1 + 1}\n\nTwo\n\n{/* truncate */}\n\nThree\n\n${fence('js', 'a')}` },
    {
      mdx: { mdxExtensions: ['.md'], remarkPlugins: [counting], rehypePlugins: [marking] },
      pages: { highlight: true },
    },
  )
  expect(parses).toBe(1)
  expect(file('/a.md').summary.excerpt).toBe('One Two')
  expect(show('/a.md')).toMatch(/One 2.*<pre class="shiki[^>]* data-raw="kept"/s)
})
