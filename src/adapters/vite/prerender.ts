import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import type { ResolvedConfig } from 'vite'
import type { Store } from '../../api/store.js'
import { fill, ROOT, toHtml, toSitemap } from '../../site/prerender/html.js'
import { addressesOf, NOT_FOUND, targetsOf, type Target } from '../../site/prerender/targets.js'
import type { PrerenderOptions, Rendered, ServerEntry } from '../../site/prerender/types.js'
import type { Site } from '../../site/site.js'
import type { Untyped } from '../../util/untyped.js'
import { isPlain, toError } from '../../util/values.js'
import { givingSite } from './build.js'
import type { ViteProject } from './project.js'
import { STORE_NAME } from './virtualModule.js'

/** The server's build of the app. */
interface Server {
  readonly entry: ServerEntry
  readonly store: Store
  loadReact(): Promise<Untyped>
}

/** Builds the app again, for Node. The folder is inside the project, so that the bundle finds its packages. */
async function buildServer(
  vite: ResolvedConfig,
  entry: string,
  site: Site | undefined,
  folder: string,
): Promise<Server> {
  const { build, mergeConfig } = await import('vite')
  const input = path.join(folder, 'entry.js')
  const lines = [
    `export * as entry from ${JSON.stringify(path.resolve(vite.root, entry))}`,
    `export { store } from '${STORE_NAME}'`,
  ]
  fs.writeFileSync(input, lines.join('\n'))
  const outDir = path.join(folder, 'out')
  const rollupOptions = { output: { entryFileNames: 'entry.mjs', chunkFileNames: '[name]-[hash].mjs' } }
  // The browser's build has logged the warnings.
  const own = {
    logLevel: 'error',
    plugins: [givingSite(site)],
    build: { ssr: input, outDir, copyPublicDir: false, rollupOptions },
  }
  const config = mergeConfig(vite.inlineConfig, own)
  await build({ ...config, customLogger: undefined, build: { ...config.build, watch: null } })
  // A site that returns HTML need not have React.
  fs.writeFileSync(path.join(outDir, 'react.mjs'), "export { default } from 'react-dom/server'")
  const load = (name: string): Promise<Untyped> => import(pathToFileURL(path.join(outDir, name)).href)
  return { ...(await load('entry.mjs')), loadReact: async () => (await load('react.mjs')).default }
}

async function render(server: Server, template: string, { url, page }: Target): Promise<string> {
  const result = await server.entry.render(url)
  const rendered = (isPlain(result) && 'body' in result ? result : { body: result }) as unknown as Rendered
  const own: unknown = page?.data?.description
  const { title = page?.title, description = typeof own === 'string' ? own : page?.summary?.excerpt } =
    rendered
  return fill(template, url, await toHtml(rendered.body, server.loadReact), title, description)
}

/** MDX's own message speaks of neither `Content` nor its props. */
const explain = (thrown: unknown): string =>
  toError(thrown).message.replace(
    /^Expected (?:component|object) `(.+?)` to be defined.*/s,
    'it uses the component <$1>, which is neither imported nor in the "components" of <Content>.',
  )

/** Writes an HTML file for each page into a finished build. */
export async function prerender(
  { vite, config, base }: ViteProject,
  options: PrerenderOptions,
  site: Site | undefined,
  outDir: string,
): Promise<void> {
  const templateFile = path.join(outDir, 'index.html')
  const template = fs.existsSync(templateFile) ? fs.readFileSync(templateFile, 'utf8') : ''
  if (!ROOT.test(template))
    throw new Error('The option "prerender" needs an index.html with an empty <div id="root">.')
  fs.mkdirSync(path.join(vite.root, 'node_modules'), { recursive: true })
  const folder = fs.mkdtempSync(path.join(vite.root, 'node_modules/.prerender-'))
  try {
    const server = await buildServer(vite, options.entry, site, folder)
    if (typeof server.entry.render !== 'function')
      throw new Error(`${options.entry} must export render(url).`)
    const state = server.store.getState()
    const targets = targetsOf(
      state,
      (await server.entry.urls?.(state)) ?? [],
      config.options.route === true ? '/' : base,
    )
    const failures: string[] = []
    for (const [name, target] of targets) {
      const file = path.join(outDir, name)
      try {
        const html = await render(server, template, target)
        fs.mkdirSync(path.dirname(file), { recursive: true })
        fs.writeFileSync(file, html, { flag: file === templateFile ? 'w' : 'wx' })
      } catch (thrown) {
        const isTaken = (thrown as NodeJS.ErrnoException).code === 'EEXIST'
        // A 404 page in the public folder is meant to win over one that no page has asked for.
        if (!(isTaken && name === NOT_FOUND && !target.page))
          failures.push(
            `Cannot render ${target.page?.path.relative ?? target.url}: ${isTaken ? `the build has ${name} already.` : explain(thrown)}`,
          )
      }
    }
    if (failures.length > 0) throw new Error(failures.join('\n'))
    const origin = options.origin ?? (URL.canParse(vite.base) ? vite.base : undefined)
    const sitemap = path.join(outDir, 'sitemap.xml')
    if (origin && !fs.existsSync(sitemap))
      fs.writeFileSync(sitemap, toSitemap(addressesOf(targets, new URL(base, origin).href)))
    vite.logger.info(`contexter-store: pre-rendered ${targets.size} pages.`)
  } finally {
    fs.rmSync(folder, { recursive: true, force: true })
  }
}
