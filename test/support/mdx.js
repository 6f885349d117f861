import fs from 'node:fs'
import { pathToFileURL } from 'node:url'
import { defineSite } from 'contexter-store'
import { build } from 'vite'
import { project } from './folders.js'
import { filesIn, logger, settings } from './vite.js'

const SERVER = `import { Content, ContextProvider, markdownComponents } from 'contexter-store/react'
  import { createElement as h } from 'react'
  import { renderToStaticMarkup } from 'react-dom/server'
  import { store } from 'virtual:contexter-store'
  export const file = (path) => [...store.getState().files.values()].find((one) => one.path.relative === path)
  export const show = (path, components = {}) =>
    renderToStaticMarkup(h(ContextProvider, { store }, h(Content, { path, components: markdownComponents(components) })))`

/** Builds a site's server. `show` gives a page's HTML, `file` its record, `warnings` the log and `assets` what is published. */
export async function builtSite(content, options) {
  const root = project({
    'server.js': SERVER,
    ...Object.fromEntries(Object.entries(content).map(([name, text]) => [`content/${name}`, text])),
  })
  const customLogger = logger()
  await build({
    ...settings(root, defineSite({ root: 'content', ...options })),
    customLogger,
    ssr: { external: true },
    build: { ssr: 'server.js', ssrEmitAssets: true },
  })
  const assets = fs.existsSync(`${root}/dist/assets`) ? Object.keys(filesIn(`${root}/dist/assets`)) : []
  return { ...(await import(pathToFileURL(`${root}/dist/server.js`))), warnings: customLogger.lines, assets }
}
