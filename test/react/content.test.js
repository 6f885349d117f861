import { Writable } from 'node:stream'
import { load } from 'contexter-store'
import { fromSnapshot } from 'contexter-store/browser'
import { pages } from 'contexter-store/plugins'
import { Content, ContextProvider, useRendered } from 'contexter-store/react'
import { createHandler, toSnapshot } from 'contexter-store/server'
import { createElement as h, Suspense } from 'react'
import { renderToPipeableStream, renderToString } from 'react-dom/server'
import { expect, test } from 'vitest'
import { folder, live, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

const Length = () => useRendered('/a.md').length
const app = (store) =>
  h(
    ContextProvider,
    { store },
    h(Content, { path: '/a.md', className: 'x' }),
    h(Content, { path: '/none.md' }),
    h(Length),
  )

test('a stream waits for the page, and a later one has its edit', async () => {
  const dir = folder({ 'a.md': '# One' })
  const { store } = await live(dir)
  const streamed = () =>
    new Promise((resolve, onError) => {
      let html = ''
      const sink = new Writable({ write: (chunk, _encoding, done) => ((html += chunk), done()) }).on(
        'finish',
        () => resolve(html),
      )
      const stream = renderToPipeableStream(h(Suspense, null, app(store)), {
        onError,
        onAllReady: () => stream.pipe(sink),
      })
    })
  expect(await streamed()).toContain('<div class="x"><h1>One</h1>\n</div>13')
  write(dir, { 'a.md': '# Two' })
  await store.refresh()
  expect(await streamed()).toContain('<h1>Two</h1>')
})

test('renderToString needs no wait with a rendered snapshot, or after preload', async () => {
  const store = await load(folder({ 'a.md': '```js\n1\n```' }), { plugins: [pages({ highlight: true })] })
  await store.preload('/a.md')
  const html = renderToString(app(store))
  expect(html).toContain('<div class="x"><pre class="shiki')
  const snapshot = await toSnapshot(store, { render: true })
  const { mirror } = mirrorOf((await listen(createHandler(store))).url, { snapshot })
  for (const other of [fromSnapshot(snapshot), mirror]) expect(renderToString(app(other))).toBe(html)
})
