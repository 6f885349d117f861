import { fileCalls } from '../editing/fileCalls.js'
import { writeError } from '../editing/writeError.js'
import { Core } from '../store/core.js'
import type { Shape } from '../store/shape.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { UiPair, UiUpdate } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { isAtOrBelow } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { cannotLoad } from '../util/values.js'
import type { Feed } from './feed.js'
import { renderingOf } from './rendering.js'
import type { Store } from './store.js'

/** What this package's own servers and adapters may use of a store. */
export interface Internals {
  readonly core: Core
  readonly feed: Feed
}

// Registered, so that it also works across two copies of this package in one program.
const INTERNALS = Symbol.for('contexter-store.internals')

export function internalsOf(store: Store): Internals {
  const internals = (store as { [INTERNALS]?: Internals } | undefined)?.[INTERNALS]
  if (internals) return internals
  throw new TypeError('Expected a store, as watch, connect and fromSnapshot return and load resolves to.')
}

function checkPairs(first: Iterable<UiPair>): Iterable<UiPair> {
  const pairs = typeof first?.[Symbol.iterator] === 'function' ? [...first] : undefined
  if (pairs?.every((pair) => Array.isArray(pair))) return pairs
  throw new TypeError('setUi takes a path and an update, or an iterable of [path, update] pairs.')
}

/** Afterwards, a page also renders without waiting, as React's `renderToString` needs. */
async function preload(state: State, feed: Feed, relative: string): Promise<void> {
  const record = recordIn(state, relative)
  if (!feed.complete) {
    if (record?.type === 'page' && feed.folder) await quietly(() => feed.renderer.render(relative))
    return
  }
  const below =
    record?.kind === 'directory'
      ? [...state.files.values()].filter(({ path }) => isAtOrBelow(path.relative, relative))
      : [record]
  const paths = below.flatMap((one) => (one?.partial ? one.path.relative : []))
  try {
    if (paths.length > 0) await feed.complete(paths)
  } catch (cause) {
    throw cannotLoad(relative, cause)
  }
}

/** Joins a new core and its feed into the store that users hold. */
export function openStore(shape: Shape, createFeed: (core: Core) => Feed, signal?: AbortSignal): Store {
  const core = new Core(shape)
  const feed = createFeed(core)
  let closing: Promise<void> | undefined
  function close(): Promise<void> {
    if (closing) return closing
    signal?.removeEventListener('abort', close)
    closing = feed.close()
    core.close()
    return closing
  }
  if (signal?.aborted) void close()
  else signal?.addEventListener('abort', close)

  async function call(what: Untyped, path: string, options?: object): Promise<Untyped> {
    if (!core.closed) await core.ready
    if (core.closed) throw writeError('FORBIDDEN', path, 'the store is closed.')
    return feed.call({
      ...options,
      ...what,
      path: pathIn(core.state, path),
      ...(what.type === 'move' && { to: pathIn(core.state, what.to) }),
    })
  }

  const store: Store = {
    getState: () => core.state,
    getInitialState: () => core.initialState,
    subscribe: core.subscribe,
    ready: core.ready,
    on: core.on,
    setUi: (first: string | Iterable<UiPair>, update?: UiUpdate) =>
      core.setUi(
        typeof first === 'string' || update
          ? [[first as string, update!]]
          : process.env.NODE_ENV === 'production'
            ? first
            : checkPairs(first),
      ),
    refresh: async () => (core.closed ? undefined : feed.refresh()),
    render: async (path, options) => feed.renderer.render(pathIn(core.state, path), options?.slot),
    rendering: (path, options) => renderingOf(core, feed.renderer, pathIn(core.state, path), options),
    preload: async (path) => {
      if (feed.complete) await core.ready
      return preload(core.state, feed, pathIn(core.state, path))
    },
    urlOf: (path) => feed.renderer.urlOf?.(pathIn(core.state, path)),
    imageOf(path) {
      const relative = pathIn(core.state, path)
      const [src, size] = [store.urlOf(path), core.recordAt(relative)?.data?.dimensions]
      return feed.renderer.resized?.(relative) ?? (src && size && { src, ...size })
    },
    search: feed.search,
    ...fileCalls(call),
    transaction: (work, options) => feed.runTransaction(call, work, options),
    schemaOf: async (path) => (await call({ type: 'schema' }, path)).schema,
    close,
  }
  return Object.defineProperty(store, INTERNALS, { value: { core, feed } })
}
