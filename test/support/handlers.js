import { getRequestListener } from '@hono/node-server'
import { createFetchHandler, createHandler } from 'contexter-store/server'
import { Hono } from 'hono'

/** The fetch handler in a Hono app, as a listener for Node's server. */
function inHono(store, options) {
  const handle = createFetchHandler(store, options)
  return getRequestListener(new Hono().all('*', ({ req }) => handle(req.raw)).fetch, {
    overrideGlobalObjects: false,
  })
}

/** Both ways to serve a store, for tests that must hold for each. */
export const HANDLERS = [
  ['createHandler', createHandler],
  ['createFetchHandler', inHono],
]
