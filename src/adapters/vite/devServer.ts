import type { Connect, ViteDevServer } from 'vite'
import type { Store } from '../../api/store.js'
import { printOnlyNew, problemLines } from '../../config/formatProblem.js'
import { selectContext } from '../../selectors/select.js'
import { liveSite } from '../../site/liveSite.js'
import type { Site } from '../../site/site.js'
import { versionedUrl } from '../../site/versionedUrl.js'
import { nodeHandler } from '../../transport/server/handler.js'
import { toResponse, type Endpoint, type Router } from '../../transport/server/http.js'
import { liveMdxId, mdxId, pageOfId } from './mdxModules.js'
import type { ViteProject } from './project.js'
import { serveOverSocket } from './serveOverSocket.js'
import { ROUTE, STORE_ID } from './virtualModule.js'

const TYPES_DELAY_MS = 100

/** Vite 5 and 6 check the `Host` header only after the plugins' routes, so theirs is run first. */
const hostCheck =
  (server: ViteDevServer): Connect.NextHandleFunction =>
  (request, response, next) => {
    const check = server.middlewares.stack
      .map(({ handle }) => handle as Connect.NextHandleFunction)
      .find(({ name }) => /host(?:Check|Validation)Middleware/i.test(name))
    return check ? check(request, response, next) : next()
  }

/** Updates the log, the types and the virtual module when the store changes. */
function follow({ vite, dir, writeTypes }: ViteProject, server: ViteDevServer, store: Store): void {
  let timer: NodeJS.Timeout | undefined
  const report = printOnlyNew((line) => vite.logger.warn(line, { timestamp: true }))
  function update(): void {
    report(problemLines(dir, store.getState()))
    writeTypes(store)
  }
  update()
  store.subscribe((state, previous) => {
    clearTimeout(timer)
    if (state.status === 'closed') return
    timer = setTimeout(update, TYPES_DELAY_MS)
    // Open pages get the change through the stream. Only the next page load needs a new module.
    if (selectContext(state) === selectContext(previous)) return
    // An MDX page's module has its version in its name, except on the server.
    for (const [id, module] of server.moduleGraph.idToModuleMap)
      if (id.startsWith(STORE_ID) || (pageOfId(id) && id === mdxId(pageOfId(id)!)))
        server.moduleGraph.invalidateModule(module)
  })
}

/** Responds with the URL of an MDX page's current module. */
const mdxRoute = (site: Site, base: string): Endpoint => ({
  methods: ['GET'],
  takesPath: true,
  respond: async (_request, relative) => toResponse(200, `${base}@id/${await liveMdxId(site, relative)}`),
})

/** With `server.origin` the page comes from a backend, and must be allowed to show the files. */
const forOtherOrigins =
  (routes: Router): Router =>
  (request) =>
    routes(request)?.then((sent) =>
      /^\/(?:files|@assets|@image)\//.test(request.url)
        ? { ...sent, headers: { ...sent.headers, 'cross-origin-resource-policy': 'cross-origin' } }
        : sent,
    )

/** Watches the folder for as long as the server lives, and offers it over HTTP and over Vite's own socket. */
export async function serveFolder(project: ViteProject, server: ViteDevServer): Promise<Site> {
  const { vite, config } = project
  const store = project.open(true)
  store.on('error', (error) => vite.logger.warn(`contexter-store: ${error.message}`))
  const { close } = server.watcher
  // The watcher closes with its server in every mode, and at a restart.
  server.watcher.close = () => store.close().then(() => close.call(server.watcher))
  await store.ready
  follow(project, server, store)
  const base = (vite.server.origin ?? '') + vite.base
  const { site, routes } = liveSite(
    store,
    config,
    `${base}${ROUTE}/`,
    (relative, record) => versionedUrl(base + ROUTE, relative, record),
    vite.logger.warnOnce,
    (site): Record<string, Endpoint> => (config.site.mdx ? { '@mdx': mdxRoute(site, base) } : {}),
  )
  const handler = nodeHandler(vite.server.origin ? forOtherOrigins(routes) : routes)
  // An app that mounts Vite under its base has taken that off the URL.
  for (const mount of new Set([vite.base + ROUTE, `/${ROUTE}`])) {
    server.middlewares.use(mount, hostCheck(server))
    server.middlewares.use(mount, handler)
  }
  // Before Vite had this token, any site could open its socket.
  serveOverSocket(
    server.ws,
    'webSocketToken' in vite
      ? routes
      : (request) =>
          routes({ ...request, header: (name) => (name === 'origin' ? 'null' : request.header(name)) }),
  )
  return site
}
