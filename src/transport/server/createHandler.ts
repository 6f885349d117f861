import type { Store } from '../../api/store.js'
import { checkOptions, type Rule } from '../../util/checkOptions.js'
import { compressed } from './compressed.js'
import { fetchHandler } from './fetchHandler.js'
import { nodeHandler, type Handler } from './handler.js'
import type { Router } from './http.js'
import { publicViewOf } from './publicView.js'
import { createRoutes, handlerRules, type HandlerOptions } from './routes.js'

function routesOf(store: Store, options: HandlerOptions<never>, moreRules?: Record<string, Rule>): Router {
  checkOptions(options, { ...handlerRules, ...moreRules })
  const routes = createRoutes(publicViewOf(store, options), options)
  return options.compress ? compressed(routes) : routes
}

/** Serves a store to `connect`, and its context as JSON under `/api`. */
export const createHandler = (store: Store, options: HandlerOptions = {}): Handler =>
  nodeHandler(routesOf(store, options))

/** Options of `createFetchHandler`. */
export interface FetchHandlerOptions extends HandlerOptions<Request> {
  /** The path at which it is mounted, such as `'/content'`. */
  base?: string
}

/** The same for any server that speaks `Request` and `Response`. */
export const createFetchHandler = (
  store: Store,
  options: FetchHandlerOptions = {},
): ((request: Request) => Promise<Response>) =>
  fetchHandler(
    routesOf(store, options, { base: ['a path', (value) => typeof value === 'string'] }),
    options.base ?? '',
  )
