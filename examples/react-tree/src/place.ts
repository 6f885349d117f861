import { changesBetween, selectUi, type State, type Store } from 'contexter-store/browser'
import { flushScroll } from './scroll'

/** A table's sort and filters. */
export interface TableView {
  sort?: string
  order?: 'desc'
  /** Text that a row must show. */
  text?: string
  /** A field, and the JSON of the value that it must have. */
  field?: string
  value?: string
  subfolders?: 'yes'
}

/** What is shown. It belongs to the whole tree, so it lives in the root's `ui`, and the URL follows it. */
export interface Place extends TableView {
  selected?: string
  line?: number
  anchor?: string
  view?: 'source' | 'problems' | 'changes'
  /** The words that a search found, separated by spaces. */
  find?: string
}

const PARAMETERS = [
  'view',
  'line',
  'anchor',
  'find',
  'sort',
  'order',
  'text',
  'field',
  'value',
  'subfolders',
] as const
const NOWHERE: Place = {}

export const selectPlace = (state: State): Place => selectUi(state, '/').place ?? NOWHERE
export const selectSelected = (state: State): string | undefined => selectPlace(state).selected
/** Goes up with each step, also with one to the same place. */
export const selectVisit = (state: State): number => selectUi(state, '/').visit ?? 0

export function hashOf(place: Place): string {
  const query = PARAMETERS.flatMap((name) =>
    place[name] ? `${name}=${encodeURIComponent(place[name])}` : [],
  ).join('&')
  return `#${(place.selected ?? '/').split('/').map(encodeURIComponent).join('/')}${query && `?${query}`}`
}

export function placeIn(hash: string): Place {
  const [path = '', query] = hash.slice(1).split('?')
  const given = [...new URLSearchParams(query)].filter(([name]) =>
    (PARAMETERS as readonly string[]).includes(name),
  )
  const place: Place = Object.fromEntries(given)
  try {
    return {
      ...place,
      selected: decodeURIComponent(path) || undefined,
      line: Number(place.line) || undefined,
    }
  } catch {
    return {}
  }
}

/** `selected` is what the next visit starts from. */
const show = (store: Store, place: Place, steps = 1): void =>
  store.setUi('/', { place, selected: place.selected, visit: selectVisit(store.getState()) + steps })

export function go(store: Store, place: Place, step: 'pushState' | 'replaceState' = 'pushState'): void {
  flushScroll()
  history[hashOf(place) === location.hash ? 'replaceState' : step](null, '', hashOf(place))
  show(store, place)
}

/** Changes a part of the place, such as a table's filter, without a step in the browser's history. */
export function adjust(store: Store, part: Place): void {
  const place = { ...selectPlace(store.getState()), ...part }
  history.replaceState(history.state, '', hashOf(place))
  show(store, place, 0)
}

/** Goes to another file. Whoever is editing source text goes on with that. */
export function select(store: Store, selected: string, step?: 'pushState' | 'replaceState'): void {
  const { view } = selectPlace(store.getState())
  go(store, { selected, view: view === 'source' ? view : undefined }, step)
}

/** Calls `start` once the store is ready. */
export const whenReady = (store: Store, start: () => void): void => void store.ready.then(start, () => {})

/** Makes links, the back button and a reload work. Without a place in the URL, the last visit's stands. */
export function followUrl(store: Store): void {
  addEventListener('popstate', () => show(store, placeIn(location.hash)))
  whenReady(store, () => {
    const { selected } = selectUi(store.getState(), '/')
    if (location.hash) show(store, placeIn(location.hash))
    else if (selected) go(store, { selected }, 'replaceState')
  })
}

/** Reports where the files at some paths are moved to, by anyone. A record's `ui` moves with it, so a mark there tells. */
export function followMoves(
  store: Store,
  pathsIn: (state: State) => string[],
  onMove: (from: string, to: string) => void,
): void {
  store.subscribe((state, previous) => {
    const arrived = changesBetween(previous, state).filter(
      ({ path, after }) => (after?.ui.knownAs ?? path) !== path,
    )
    const unmarked = pathsIn(state).filter((path) => state.files.has(path) && !selectUi(state, path).knownAs)
    if (arrived.length + unmarked.length === 0) return
    queueMicrotask(() => {
      store.setUi([...arrived.map(({ path }) => path), ...unmarked].map((path) => [path, { knownAs: path }]))
      for (const { path, after } of arrived)
        if (!state.files.has(after!.ui.knownAs)) onMove(after!.ui.knownAs, path)
    })
  })
}
