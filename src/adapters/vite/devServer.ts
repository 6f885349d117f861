import type { Connect, ViteDevServer } from 'vite'
import { newsOnly, problemLines } from '../../config/formatProblem.js'
import { describe } from '../../entries/describe.js'
import { watch } from '../../entries/index.js'
import { selectContext } from '../../selectors/select.js'
import type { Store } from '../../store/state.js'
import { nodeHandler } from '../../transport/server/handler.js'
import { createRoutes } from '../../transport/server/routes.js'
import type { ViteProject } from './project.js'
import { serveOverSocket } from './serveOverSocket.js'
import { FROM_ANYWHERE, ROUTE, STORE_ID } from './virtualModule.js'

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

/** Keeps the log, the types and the virtual module up with the store. */
function follow({ vite, dir, writeTypes }: ViteProject, server: ViteDevServer, store: Store): void {
  let timer: NodeJS.Timeout | undefined
  const report = newsOnly((line) => vite.logger.warn(line, { timestamp: true }))
  function update(): void {
    report(problemLines(dir, store.getState()))
    writeTypes(store)
  }
  update()
  store.subscribe((state, previous) => {
    clearTimeout(timer)
    if (state.status === 'closed') return
    timer = setTimeout(update, TYPES_DELAY_MS)
    // Open pages get the change through the stream. Only the next page to load needs the module anew.
    const module =
      selectContext(state) !== selectContext(previous) && server.moduleGraph.getModuleById(STORE_ID)
    if (module) server.moduleGraph.invalidateModule(module)
  })
}

/** Watches the folder for as long as the server lives, and offers it over HTTP and over Vite's own socket. */
export async function serveFolder(project: ViteProject, server: ViteDevServer): Promise<Store> {
  const { vite, root, options } = project
  const store = watch(root, options)
  store.on('error', (error) => vite.logger.warn(`contexter-store: ${error.message}`))
  const { close } = server.watcher
  // The watcher closes with its server in every mode, and at a restart.
  server.watcher.close = () => store.close().then(() => close.call(server.watcher))
  await store.ready
  follow(project, server, store)
  const routes = createRoutes(store, FROM_ANYWHERE, describe)
  server.middlewares.use(vite.base + ROUTE, hostCheck(server))
  server.middlewares.use(vite.base + ROUTE, nodeHandler(routes))
  serveOverSocket(server.ws, routes)
  return store
}
