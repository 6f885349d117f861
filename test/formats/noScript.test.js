import { load } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { Content, ContextProvider, markdownComponents } from 'contexter-store/react'
import { createElement as h } from 'react'
import { renderToStaticMarkup } from 'react-dom/server'
import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { folder, many } from '../support/folders.js'
import { listen } from '../support/processes.js'
import { seeded } from '../support/random.js'

const PIECES = [
  '<script>',
  'ran()',
  '</script>',
  '<img src=x onerror=ran()>',
  '<svg onload=ran()>',
  '<svg>',
  '<math>',
  '<style>',
  '</style>',
  '<a href="',
  "<a href='",
  '<a href=',
  'javascript:ran()',
  'JaVa&#83;cript:ran()',
  'java\tscript:ran()',
  '&#1;javascript:ran()',
  'javascript&colon;ran()',
  '&#106avascript:ran()',
  'data:text/html,x',
  '">',
  "'>",
  '>',
  '"',
  '<',
  '<!--',
  '-->',
  '--!>',
  '[a](',
  '![a](',
  ')',
  '[^1]',
  '\n[^1]: ',
  '\n\n',
  '\n',
  ' ',
  '`',
  '\n```',
  '\n# ',
  '{#"><img/src/onerror=ran()>}',
  '\n> [!NOTE]\n> ',
  '<iframe srcdoc="',
  '<noscript>',
  '</noscript>',
  '<textarea>',
  '</textarea>',
  '<p title="',
  '<details open ontoggle=ran()>',
  '<form action=javascript:ran()>',
  '<img srcset="a 1x, javascript:ran() 2x">',
  ' onfocus=ran() autofocus ',
  '<![CDATA[',
  '<base href=//a>',
  '<table>',
  '</p>',
  'www.a.b/',
  '\\',
  '<div style="top:0">',
  '\n:::tip ',
  '\n:::x" onclick="ran() ',
  '\n:::\n',
  '\n> [!tip]- ',
  '[[',
  '![[',
  '.png|',
  ']]',
  '$',
  '$\\href{javascript:ran()}{x}$',
  '\n$$\n',
  '<video poster=javascript:ran() onplay=ran() src="',
  '<A b={',
  '}',
  '\n```js title="',
]

test.each([false, 'sanitize'])('with html: %s, no Markdown runs a script in Chromium', async (html) => {
  const random = seeded(14)
  const files = many(1500, (i) => [
    `${i}.md${i % 5 ? '' : 'x'}`,
    `a\n\n${Array.from({ length: 2 + random.below(12) }, () => random.pick(PIECES)).join('')}`,
  ])
  const store = await load(folder(files), {
    plugins: [pages({ html, toc: true, directives: true, math: true, wikilinks: true })],
  })
  const rendered = await Promise.all(Object.keys(files).map((name) => store.render(name)))
  // The same again as React's elements.
  const components = markdownComponents({})
  for (const path of Object.keys(files))
    rendered.push(renderToStaticMarkup(h(ContextProvider, { store }, h(Content, { path, components }))))
  const { page } = await visit(
    (
      await listen((_request, response) =>
        response.setHeader('content-type', 'text/html').end('<!doctype html><body>'),
      )
    ).url,
  )
  const findDanger = (pages) => {
    const found = []
    globalThis.ran = () => found.push('a script ran')
    for (const html of pages) {
      const box = document.body.appendChild(document.createElement('div'))
      box.append(document.createRange().createContextualFragment(html))
      // KaTeX's own elements have styles, and are SVG and MathML.
      for (const one of box.querySelectorAll('.math > *'))
        if (!one.querySelector('script, [href], [onclick]')) one.remove()
      const isDangerous = (element) =>
        /^(?:script|style|iframe|svg|math|form|base|object|embed|textarea|noscript)$/.test(
          element.localName,
        ) ||
        [...element.attributes].some(({ name }) => /^(?:on|style|srcdoc)/.test(name)) ||
        /^(?:javascript|vbscript|data):/.test(element.protocol)
      if ([...box.querySelectorAll('*')].some(isDangerous)) found.push(html)
    }
    return found
  }
  expect(await page.evaluate(findDanger, rendered)).toEqual([])
  expect(await page.evaluate(findDanger, ['<script>ran()</script>'])).toHaveLength(2)
})
