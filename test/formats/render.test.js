import { load, selectContext } from 'contexter-store'
import { pages, stylesheets } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'

const render = async (text, options) => (await load(folder({ 'a.md': text }), options)).render('a.md')

test("Markdown is GitHub's", async () => {
  const html = await render(
    '| a |\n|---|\n| 1 |\n\n~~old~~ www.example.com/a. README.md https://example.com\n\n- [x] done',
  )
  for (const part of [
    '<td>1</td>',
    '<del>old</del>',
    'href="http://www.example.com/a"',
    '. README.md <a href="https://example.com"',
    '<input type="checkbox" disabled checked> done',
  ]) {
    expect(html).toContain(part)
  }
})

test('raw HTML and script links stay text, unless asked for', async () => {
  const text = '<script>x()</script>\n\n[a](javascript:x()) [b](JaVa&#83;cript:x) <javascript:x>'
  expect(await render(text)).not.toMatch(/<script|href/)
  expect(await render(text, { plugins: [pages({ html: true })] })).toContain('<script>x()</script>')
})

test('what cannot be rendered says why', async () => {
  const store = await load(folder({ 'a.json': '1' }))
  await expect(store.render('a.json')).rejects.toThrow(
    'Cannot render /a.json: No plugin renders this datafile',
  )
  await expect(store.render('b.md')).rejects.toThrow('/b.md: There is no such file')
})

test.each([
  ['main.scss', "@use 'part';\na { color: part.$c; }", '_part.scss', '$c: COLOUR;'],
  ['main.sass', "@use 'part'\na\n  color: part.$c", '_part.sass', '$c: COLOUR'],
  ['main.less', "@import 'part';\na { color: @c; }", 'part.less', '@c: COLOUR;'],
  ['main.styl', "@import 'part'\na\n  color: c", 'part.styl', 'c = COLOUR'],
])('%s sees an edit to its partial', async (main, text, partial, template) => {
  const dir = folder({ [main]: text, 'plain.css': 'b {}' })
  const store = await load(dir, { plugins: [stylesheets()] })
  for (const colour of ['#123457', '#765431']) {
    write(dir, { [partial]: template.replace('COLOUR', colour) })
    expect(await store.render(main)).toContain(`color: ${colour}`)
  }
  expect(await store.render('plain.css')).toBe('b {}')
  expect(selectContext(store.getState()).stylesheets).toHaveLength(2)
})
