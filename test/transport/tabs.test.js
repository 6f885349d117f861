import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { bundle, openTab, openWindow, pageHandler } from '../support/browser.js'
import { folder, live, project, write } from '../support/folders.js'
import { listen } from '../support/processes.js'

test('ten tabs share one stream, and go on when the tab that holds it closes or freezes', async () => {
  const dir = folder({ 'a.json': '0' })
  const handler = createHandler((await live(dir)).store)
  const main = `import { connect, selectNode } from 'contexter-store/browser'
    const store = (globalThis.store = connect('/'))
    store.subscribe((state) => (document.getElementById('root').textContent = state.status + ' ' + selectNode(state, 'a.json')?.data))`
  const page = pageHandler(await bundle(project({ 'main.js': main }), 'main.js'))
  const streams = new Set()
  const { url } = await listen((request, response) => {
    if (request.url === '/events') streams.add(response.on('close', () => streams.delete(response)))
    handler(request, response, () => page(request, response))
  })
  const context = await openWindow()
  const tabs = []
  async function allSee(value) {
    write(dir, { 'a.json': `${value}` })
    for (const tab of tabs) await tab.sees('#root', `ready ${value}`)
  }
  while (tabs.length < 10) {
    tabs.push(await openTab(context, url))
    await tabs.at(-1).sees('#root', 'ready 0')
  }
  await allSee(1)
  await expect.poll(() => streams.size).toBe(1)
  await tabs[0].page.evaluate('store.refresh()')

  const debug = await context.newCDPSession(tabs.pop().page)
  await debug.send('Debugger.enable')
  await debug.send('Debugger.pause')
  await allSee(2)
  while (tabs.length > 6) await tabs.pop().page.close()
  await allSee(3)
  expect(tabs.flatMap((tab) => tab.complaints)).toEqual([])
})
