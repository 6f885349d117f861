import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { defineSite } from 'contexter-store'
import { visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { PROJECT } from '../support/processes.js'
import { develop, settings } from '../support/vite.js'

const TEXT = `[a](b.md) &copy; <b>x &amp; y &hellip;</b> $x^2$

<div><p>open<p>again<div>block</div></div>

<table><tr><td>1<td>2</table>

| a |
| -: |
| b |

- [x] done

<object><param name="a">
</object>

<textarea>a &amp; b</textarea>

<svg viewBox="0 0 1 1" stroke-width="2"><svg></svg><path d="M0 0"/></svg>

\`\`\`js
let a = '<'
\`\`\`
`

test('components apply to Markdown on the server and through hydration, and the page is otherwise the same', async () => {
  const root = project({
    'content/a.md': TEXT,
    'content/b.md': '',
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><div id="plain"></div><script type="module" src="/main.js"></script>',
    'main.js': `import { Content, ContextProvider, markdownComponents } from 'contexter-store/react'
      import { createElement as h } from 'react'
      import { hydrateRoot } from 'react-dom/client'
      import { renderToString } from 'react-dom/server'
      import { fromSnapshot } from 'contexter-store/browser'
      import { store as live } from 'virtual:contexter-store'
      const output = await live.render('a.md')
      const records = [{ path: '/a.md', kind: 'file', type: 'page', rendered: { output } }]
      const store = fromSnapshot({ format: 'contexter-store', version: 1, arrays: [], records })
      const a = (props) => h('a', { ...props, onClick: (event) => (event.preventDefault(), (document.title = props.href)) })
      const app = h(ContextProvider, { store }, h(Content, { path: 'a.md', components: markdownComponents({ a }) }))
      root.innerHTML = renderToString(app)
      plain.innerHTML = output
      hydrateRoot(root, app)`,
  })
  const options = defineSite({ root: 'content', pages: { html: true, math: true, highlight: true } })
  const { page, complaints } = await visit((await develop(settings(root, options))).url)
  await expect
    .poll(
      async () => (
        await page.locator('#root a').dispatchEvent('focus'),
        await page.evaluate(() => Object.keys(document.querySelector('#root a')).length)
      ),
    )
    .toBeGreaterThan(0)
  await page.locator('#root a').click()
  const look = (selector) =>
    page.$eval(selector, (box) => [
      box.textContent.replace(/\s/g, ''),
      [...box.querySelectorAll(':not(b > span)')].map((one) => [
        one.localName,
        one.getAttribute('class'),
        one.style?.cssText,
        one.checked,
      ]),
    ])
  expect(await page.title()).toBe('/b')
  expect(complaints).toEqual([])
  expect(await look('#root > div')).toEqual(await look('#plain'))
})

test('it adds at most 4 kB to a bundle, and nothing for those who do not import it', () => {
  const bundle = (names) =>
    buildSync({
      stdin: { contents: `export { ${names} } from 'contexter-store/react'`, resolveDir: PROJECT },
      ...{ bundle: true, minify: true, write: false, format: 'esm', external: ['react'] },
    }).outputFiles[0]
  const [without, using] = [bundle('Content'), bundle('Content, markdownComponents')]
  expect(gzipSync(using.contents).length - gzipSync(without.contents).length).toBeLessThan(4000)
  expect(without.text.includes('tbody')).toBe(false)
  expect(using.text.includes('tbody')).toBe(true)
})
