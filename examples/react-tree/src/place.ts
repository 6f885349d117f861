import { selectUi, type State, type Store } from 'contexter-store/browser'

/** What is shown. It belongs to the whole tree, so it lives in the root's `ui`, and the URL follows it. */
export interface Place {
  selected?: string
  line?: number
  anchor?: string
  view?: 'source' | 'problems'
}

export const selectPlace = (state: State): Place => selectUi(state, '/')

export const selectSelected = (state: State): string | undefined => selectPlace(state).selected

export function hashOf({ selected = '/', line, anchor, view }: Place): string {
  const query = [
    view && `view=${view}`,
    line && `line=${line}`,
    anchor && `anchor=${encodeURIComponent(anchor)}`,
  ]
    .filter(Boolean)
    .join('&')
  return `#${selected.split('/').map(encodeURIComponent).join('/')}${query && `?${query}`}`
}

function placeInUrl(): Place {
  const [path = '', query] = location.hash.slice(1).split('?')
  const params = new URLSearchParams(query)
  const view = (['source', 'problems'] as const).find((one) => one === params.get('view'))
  try {
    return {
      selected: decodeURIComponent(path) || undefined,
      line: Number(params.get('line')) || undefined,
      anchor: params.get('anchor') ?? undefined,
      view,
    }
  } catch {
    return {}
  }
}

function show(store: Store, { selected, line, anchor, view }: Place): void {
  const names = selected?.split('/').slice(1, -1) ?? []
  const above = names.map((_name, i) => [`/${names.slice(0, i + 1).join('/')}`, { open: true }] as const)
  store.setUi([...above, ['/', { selected, line, anchor, view }]])
}

/** Shows a place, and opens the folders above it. */
export function go(store: Store, place: Place, step: 'pushState' | 'replaceState' = 'pushState'): void {
  if (hashOf(place) !== location.hash) history[step](null, '', hashOf(place))
  show(store, place)
}

/** Goes to another file. Whoever is editing source text goes on with that. */
export function select(store: Store, selected: string, step?: 'pushState' | 'replaceState'): void {
  const { view } = selectPlace(store.getState())
  go(store, { selected, view: view === 'source' ? view : undefined }, step)
}

/** Makes links, the back button and a reload work. Without a place in the URL, the last visit's stands. */
export function followUrl(store: Store): void {
  addEventListener('popstate', () => show(store, placeInUrl()))
  const stop = store.subscribe((state) => {
    if (state.status !== 'ready') return
    stop()
    if (location.hash) show(store, placeInUrl())
    else if (selectSelected(state)) go(store, selectPlace(state), 'replaceState')
  })
}
