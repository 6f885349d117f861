import { chromium } from 'playwright-core'
import { build } from 'vite'
import { afterAll, expect, onTestFinished } from 'vitest'
import { findLightChromium } from '../../scripts/findChromium.js'

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

let launched
afterAll(async () => (await launched)?.close())

/** A browser window, whose tabs share their connections. */
export async function openWindow(options) {
  if (!findLightChromium())
    throw new Error('These tests need Chromium. Run them with "npm test", which sets it up.')
  launched ??= chromium.launch({ executablePath: findLightChromium(), args: FLAGS })
  const context = await (await launched).newContext(options)
  onTestFinished(() => context.close())
  return context
}

/** A page in real Chromium. `complaints` gathers its errors and warnings, and `loads` counts its page loads. */
export const visit = async (url, options) => openTab(await openWindow(options), url)

export async function openTab(context, url) {
  const page = await context.newPage()
  const visited = {
    page,
    complaints: [],
    loads: 0,
    sees: (selector, text) => expect.poll(() => page.locator(selector).allTextContents()).toEqual([text]),
  }
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && visited.complaints.push(message.text()),
  )
  page.on('pageerror', (error) => visited.complaints.push(error.message))
  page.on('load', () => visited.loads++)
  await page.goto(url)
  return visited
}

/** Bundles one file for the browser, and gives its chunks. */
export async function bundle(root, entry, { mode = 'development', external } = {}) {
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    build: {
      write: false,
      lib: { entry, formats: ['es'], fileName: 'main' },
      rolldownOptions: { external, output: { minify: mode === 'production' } },
    },
  })
  return output
}

/** A handler that serves those chunks, and a page that runs them. */
export const pageHandler =
  (chunks, body = '<div id="root"></div>') =>
  (request, response) => {
    const chunk = chunks.find(({ fileName }) => request.url === `/${fileName}`)
    response.setHeader('content-type', `text/${chunk ? 'javascript' : 'html'}; charset=utf-8`)
    response.end(chunk?.code ?? `<!doctype html>${body}<script type="module" src="/main.js"></script>`)
  }
