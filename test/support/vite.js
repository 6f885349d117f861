import fs from 'node:fs'
import { contexter } from 'contexter-store/vite'
import express from 'express'
import { build, createLogger, createServer } from 'vite'
import { onTestFinished } from 'vitest'
import { listen } from './processes.js'

export const IMPORTS = `import { selectCollection, selectNode } from 'contexter-store/browser'
  import { store } from 'virtual:contexter-store'`

/** A page that shows the data of `a.json`. */
export const APP = {
  'content/a.json': '"one"',
  'index.html':
    '<!doctype html><link rel="icon" href="data:,"><h1></h1><script type="module" src="/main.js"></script>',
  'main.js': `${IMPORTS}
    const show = () => (document.querySelector('h1').textContent = selectNode(store.getState(), 'a.json')?.data)
    store.subscribe(show)
    show()
    globalThis.store = store`,
}

export const settings = (root, options) => ({
  root,
  cacheDir: `${root}/.vite`,
  configFile: false,
  logLevel: 'error',
  plugins: [contexter({ root: 'content', types: false, ...options })],
})

/** Rolldown's note on a build that took over three seconds, as any may on a busy machine. */
export const SLOW_BUILD_NOTE = /^.*\[PLUGIN_TIMINGS\][^]*?#bundlertimings.*/m

/** A logger whose warnings gather in `lines`. */
export function logger() {
  const lines = []
  return Object.assign(createLogger('silent'), {
    lines,
    warn: (line) => SLOW_BUILD_NOTE.test(line) || lines.push(line),
  })
}

/** A development server, closed after the test. */
export async function develop(config) {
  const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0, ...config.server } })
  onTestFinished(() => server.close())
  if (!config.server?.middlewareMode) await server.listen()
  return Object.assign(server, { url: server.resolvedUrls?.local[0] })
}

/** All the code of a build. */
export async function builtCode(config) {
  const { output } = await build({ ...config, build: { write: false, ...config.build } })
  return output.map((file) => file.code ?? '').join('\n')
}

/** Serves a built folder under `base`, as a static host does. `requests` lists what was asked for. */
export async function host(dist, base = '/') {
  const site = { requests: [], isDown: false }
  const app = express()
  app.use(
    (request, response, next) => (
      site.requests.push(request.url),
      site.isDown ? response.sendStatus(503) : next()
    ),
  )
  app.use(base, express.static(dist))
  return Object.assign(site, { url: (await listen(app)).url + base })
}

/** Every file below a folder, by name, as text. */
export const filesIn = (dir) =>
  Object.fromEntries(
    fs
      .readdirSync(dir, { recursive: true })
      .filter((name) => fs.statSync(`${dir}/${name}`).isFile())
      .sort()
      .map((name) => [name, fs.readFileSync(`${dir}/${name}`, 'latin1')]),
  )
