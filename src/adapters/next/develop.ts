// In development nothing is rendered ahead. A small server on loopback renders each page when Next requests it. A
// save only changes a version number in a module, which makes Next render its open pages again.

import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import path from 'node:path'
import { weakMapMemoize } from 'reselect'
import { errorLines, printOnlyNew, problemLines, warnOnce } from '../../config/formatProblem.js'
import { specifierFrom } from '../../config/specifierFrom.js'
import { firstSnapshot } from '../../site/firstSnapshot.js'
import { liveSite } from '../../site/liveSite.js'
import { withSpecifiers } from '../../site/mdx/imports.js'
import type { LoadedProject } from '../../site/project.js'
import type { Site } from '../../site/site.js'
import { andThen, attempt, type Eventually } from '../../util/eventually.js'
import { recordIn } from '../../store/state.js'
import type { FileRecord } from '../../store/types.js'
import { toError } from '../../util/values.js'
import { nodeHandler } from '../../transport/server/handler.js'
import {
  toResponse,
  JSON_TYPE,
  queryOf,
  type RouteRequest,
  type Endpoint,
  type Router,
} from '../../transport/server/http.js'
import { toRendered, toWireOrError } from '../../transport/server/toWire.js'
import type { WireRecord } from '../../transport/wire.js'
import { encodePath } from '../../util/paths.js'
import { literal } from '../../typegen/inferType.js'
import { loadersCode, Modules, SCRIPT_ENDINGS } from './modules.js'
import { ServerRecords } from './serverData.js'

/** Types and the log can wait until the page shows the edit. */
const REPORT_DELAY_MS = 500

/** Names an import for `loaders`, and for the bundler. Another page is named by its path. */
function importOf(site: Site, folder: string, page: string, specifier: string): string {
  const target = site.resolveImport(page, specifier)
  return target ? (target.page ?? specifierFrom(folder, target.file)) : specifier
}

/** All pages' imports are in one module, so one that the bundler cannot find would break every page. */
function isMissing(folder: string, name: string): boolean {
  const file = path.resolve(folder, name.replace(/\?.*/, ''))
  // TypeScript's files are imported as `.js`.
  const stems = [file, file.replace(/\.jsx?$/, '')]
  return (
    name.startsWith('.') && !stems.some((stem) => SCRIPT_ENDINGS.some((ending) => existsSync(stem + ending)))
  )
}

/** `next.internal` keeps Next's own `fetch` out of it. With Cache Components, waiting is allowed only in a cached function. */
const requestCode = (url: string, isCached: boolean): string => `async function request(route) {
  ${isCached ? "'use cache'" : ''}
  const response = await fetch(${literal(`${url}/`)} + route, { next: { internal: true } })
  if (!response.ok) throw new Error(await response.text())
  return response.text()
}`

async function listen(routes: Router): Promise<string> {
  // Other sites can reach a port on loopback, but cannot guess this.
  const secret = `/${randomBytes(16).toString('hex')}`
  const handle = nodeHandler(routes)
  const server = createServer((request, response) => {
    if (!request.url!.startsWith(`${secret}/`)) return response.writeHead(404).end()
    request.url = request.url!.slice(secret.length)
    return handle(request, response)
  })
  // Next's own server decides how long the process lives.
  await once(
    server
      .on('connection', (socket) => socket.unref())
      .listen(0, '127.0.0.1')
      .unref(),
    'listening',
  )
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}${secret}`
}

/** Watches the folder, and keeps the modules in `folder` current. Returns the URL that `base` must be rewritten to. */
export async function developSite(
  project: LoadedProject,
  folder: string,
  base: string,
  hasCacheComponents: boolean,
): Promise<string> {
  const { config, dir } = project
  const store = project.open(true, { persistent: false })
  const printError = (thrown: unknown): void => console.error(`contexter-store: ${toError(thrown).message}`)
  store.on('error', printError)
  await store.ready
  const [warn, modules] = [warnOnce(), new Modules(folder, config, store.getState().about?.base ?? '/')]
  /** The imports that remark plugins add. They are only known once a page has been compiled. */
  const lateImports = new Set<string>()
  let imports = new Set<string>()

  const json = (
    respond: (request: RouteRequest, relative: string) => Eventually<string | undefined>,
  ): Endpoint => ({
    methods: ['GET'],
    takesPath: true,
    respond: async (...given) =>
      andThen(respond(...given), (text) =>
        text === undefined ? undefined : toResponse(200, text, JSON_TYPE),
      ),
  })
  async function loadedRecord(relative: string): Promise<WireRecord | undefined> {
    const file = recordIn(site.state(), relative)
    return (
      file && { ...toWireOrError(site.publicView, file), rendered: await toRendered(site.publicView, file) }
    )
  }
  async function index(): Promise<string> {
    const { records: all, ...snapshot } = firstSnapshot(site, true)
    const loaded = await Promise.all(
      all.map(async (one) => (one.partial || one.kind !== 'file' ? one : loadedRecord(one.path))),
    )
    return JSON.stringify({ ...snapshot, hasRenders: true, records: loaded })
  }
  async function mdxCode(relative: string): Promise<string> {
    const compiled = await site.compile(relative, 'function')
    const names = compiled.imports.map(({ specifier }) => importOf(site, folder, relative, specifier))
    const missing = compiled.imports.find((_one, i) => isMissing(folder, names[i]!))
    if (missing)
      throw new Error(`Cannot render ${relative}: it imports "${missing.specifier}", which does not exist.`)
    const unknown = names.filter((name) => !name.startsWith('/') && !imports.has(name))
    for (const name of unknown) lateImports.add(name)
    if (unknown.length > 0) update()
    return withSpecifiers(compiled, names)
  }
  const { site, routes } = liveSite(
    store,
    config,
    base,
    // `next/image` takes no query string.
    (relative, record) =>
      `${base}@assets/@${record?.stats?.mtimeMs ?? 0}-${record?.stats?.size ?? 0}${encodePath(relative)}`,
    warn,
    () => ({
      '@records': json((request) => records.since(Number(queryOf(request).get('since')))),
      '@record': json(async (_request, relative) => JSON.stringify(await loadedRecord(relative))),
      '@html': json(async (_request, relative) => JSON.stringify((await loadedRecord(relative))?.rendered)),
      '@index': json(index),
      '@mdx': json((_request, relative) => mdxCode(relative)),
    }),
  )
  const records = new ServerRecords(site, toWireOrError, warn)
  const url = await listen(routes)

  const importsOf = weakMapMemoize((page: FileRecord): string[] =>
    (page.imports ?? []).map((specifier: string) => importOf(site, folder, page.path.relative, specifier)),
  )
  const report = printOnlyNew(console.warn)
  let timer: NodeJS.Timeout | undefined
  function update(): void {
    records.update()
    const all = new Set([...site.mdxPages().flatMap(importsOf), ...lateImports])
    imports = new Set([...all].filter((name) => !name.startsWith('/') && !isMissing(folder, name)).sort())
    modules.writeLoaders(loadersCode(Array.from(imports, (name) => [name, name])), `base: ${literal(base)}`)
    const errors = config.site.overlay === false ? [] : errorLines(dir, store.getState())
    modules.writeServer(
      `errors: ${JSON.stringify(errors)}, live: { url: ${literal(url)}, version: ${records.version}, request }`,
      requestCode(url, hasCacheComponents),
    )
  }
  function updateTypesAndLog(): void {
    report(problemLines(dir, store.getState()))
    attempt(() => project.writeTypes(store), printError)
  }
  update()
  modules.removeOthers()
  updateTypesAndLog()
  store.subscribe(() => {
    update()
    clearTimeout(timer)
    timer = setTimeout(updateTypesAndLog, REPORT_DELAY_MS).unref()
  })
  return url
}
