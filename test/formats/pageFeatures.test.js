import { load, selectNode } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'

const page = (fields) => `---\n${fields}\n---\n`

test.each([
  ['a.md', '# One `x`\n## Two\n```\n# no\n```\n## Two\nThree\n=====\n'],
  [
    'a.html',
    '<H1>One <code>x</code></H1><h2 class="a">Two</h2><!-- <h2>no</h2> --><h2>\nTwo</h2><h1 id="three">Three</h1>',
  ],
])('the toc of %s has the anchors of the rendered page', async (name, text) => {
  const store = await load(folder({ [name]: text }), { plugins: [pages({ toc: true })] })
  const two = (anchor) => ({ level: 2, text: 'Two', anchor, children: [] })
  expect(selectNode(store.getState(), name).toc).toEqual([
    { level: 1, text: 'One x', anchor: 'one-x', children: [two('two'), two('two-1')] },
    { level: 1, text: 'Three', anchor: 'three', children: [] },
  ])
  expect((await store.render(name)).match(/(?<=id=")[^"]+/g)).toEqual(['one-x', 'two', 'two-1', 'three'])
})

test('slots', async () => {
  const main = 'Main\n\n---\n\n```\n---\nslot: no\n---\n```\n'
  const text = `${page('title: A')}${main}${page('slot: aside\nwide: true')}Aside\n${page('slot: foot')}Foot`
  const options = { plugins: [pages({ slots: true })] }
  const file = await parsed('a.md', text, options)
  expect(file.content).toEqual(main)
  expect(file.slots).toEqual({
    aside: { data: { wide: true }, content: 'Aside\n' },
    foot: { data: {}, content: 'Foot' },
  })
  expect((await parsed('a.md', `${page('a: 1')}x\n${page('slot: a\nb: 1\nb: 2')}`, options)).error.line).toBe(
    8,
  )
  expect(await parsed('a.md', text)).not.toHaveProperty('slots')
})

test('constants are looked up, and never run', async () => {
  const constants = { site: { name: 'A: "b" $& {{ site.year }}', year: 2026 } }
  const text = `${page('title: {{ site.name }}\nlist: ["© {{site.year}}"]')}{{ site.year }} {{ nope }} {{ site.constructor.name }} {{ 1+1 }}`
  expect(await parsed('a.md', text, { plugins: [pages({ constants })] })).toMatchObject({
    data: { title: constants.site.name, list: ['© 2026'] },
    content: '2026 {{ nope }} {{ site.constructor.name }} {{ 1+1 }}',
  })
})
