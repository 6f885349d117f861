// Loads a real folder through a directory handle in Chromium, beside a bare loop in the same page.
import fs from 'node:fs'
import { createServer } from 'node:http'
import path from 'node:path'
import { build } from 'esbuild'
import { chromium } from 'playwright-core'
import { findChromium } from '../scripts/findChromium.js'
import { median } from './measure.js'
import { WORK } from './trees.js'

const PAGE = `import { load, selectContext } from 'contexter-store/browser'
  addEventListener('dragover', (event) => event.preventDefault())
  addEventListener('drop', async (event) => {
    event.preventDefault()
    globalThis.handle = await event.dataTransfer.items[0].getAsFileSystemHandle()
  })
  async function list(folder) {
    const entries = await Array.fromAsync(folder.values())
    return (await Promise.all(entries.map((one) => (one.kind === 'file' ? one : list(one))))).flat()
  }
  async function bare() {
    const files = (await list(handle)).filter(({ name }) => name.endsWith('.json')).values()
    const values = []
    async function work() {
      for (let next; !(next = files.next()).done; ) values.push(JSON.parse(await (await next.value.getFile()).text()))
    }
    await Promise.all(Array.from({ length: 64 }, work))
    return values
  }
  const ours = async () => selectContext((await load(handle)).getState()).datafiles.filter(({ path }) => path.ext === '.json')
  globalThis.time = async (side) => {
    const start = performance.now()
    const { length } = await { bare, ours }[side]()
    return { ms: performance.now() - start, files: length }
  }`

export async function measureBrowserFolder({ root, name }, runs) {
  const stdin = { contents: PAGE, resolveDir: import.meta.dirname }
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    format: 'esm',
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  const server = createServer((request, response) => {
    response.setHeader('content-type', request.url === '/main.js' ? 'text/javascript' : 'text/html')
    response.end(
      request.url === '/main.js' ? outputFiles[0].text : '<script type="module" src="/main.js"></script>',
    )
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const profile = fs.mkdtempSync(path.join(WORK, 'profile-'))
  const browser = await chromium.launchPersistentContext(profile, { executablePath: findChromium() })
  const sides = { bare: [], ours: [] }
  for (let run = 0; run < runs; run++) {
    const page = await browser.newPage()
    await page.goto(`http://127.0.0.1:${server.address().port}`)
    const session = await browser.newCDPSession(page)
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', {
        type,
        x: 50,
        y: 50,
        data: { items: [], files: [root], dragOperationsMask: 1 },
      })
    await page.waitForFunction('globalThis.handle')
    for (const side of run % 2 ? ['ours', 'bare'] : ['bare', 'ours'])
      sides[side].push(await page.evaluate(`time('${side}')`))
    await page.close()
  }
  await browser.close()
  server.close()
  if (sides.bare[0].files !== sides.ours[0].files)
    throw new Error(`The browser's load did not give all files of ${name}.`)
  const summary = (all) => ({ runs: all, ms: median(all.map(({ ms }) => ms)) })
  return { name, bare: summary(sides.bare), ours: summary(sides.ours) }
}
