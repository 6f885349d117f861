import { weakMapMemoize } from 'reselect'
import { navRulesOf, type NavRules } from '../links/navRules.js'
import { withoutPageExtension } from '../links/url.js'
import type { Shape } from '../store/shape.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { isAtOrBelow } from '../util/paths.js'
import { isSameList, remembered } from '../util/values.js'
import { selectDerived } from './derive.js'
import { EMPTY } from './patchSorted.js'
import { folderAt, type Folder } from './tree.js'
import type { AnyPath } from './types.js'

/** A page or a folder in a site's navigation. */
export interface NavItem {
  /** The page's title. A folder has that of its index page, or else its name. */
  readonly title: string
  /** Undefined for a folder without an index page. */
  readonly url: string | undefined
  /** The path of the page or the folder. */
  readonly path: string
  /** What is inside a folder. */
  readonly children: readonly NavItem[]
}

/** Where a page is in the navigation. */
export interface NavPosition {
  /** The folders around a page, outermost first. */
  readonly ancestors: readonly NavItem[]
  /** The page before it, in reading order. */
  readonly previous: NavItem | undefined
  /** The page after it. */
  readonly next: NavItem | undefined
}

/** Each store's newest list for each folder, so that an equal one can be the same object. */
const lastLists = /* @__PURE__ */ weakMapMemoize((_shape: Shape) => new Map<string, readonly NavItem[]>())

interface Placed {
  readonly item: NavItem
  readonly place: number
}

/** What one folder's list is made with. `last` is its list before. */
interface Making {
  readonly shape: Shape
  readonly rules: NavRules
  readonly last: readonly NavItem[]
}

function toPlaced({ last }: Making, item: NavItem, position = Infinity): Placed {
  const old = itemsByPath(last).get(item.path)
  const isSame = old && isSameList(Object.values(old), Object.values(item))
  return { item: isSame ? old : Object.freeze(item), place: position }
}

/** By a page's record. Null for what is not in the navigation. */
const placedPages = /* @__PURE__ */ weakMapMemoize(
  (_rules: NavRules) => new WeakMap<FileRecord, Placed | null>(),
)

const placePage = (making: Making, page: FileRecord): Placed | null =>
  remembered(placedPages(making.rules), page, () => {
    const { url, title, path } = page
    const listing = url && making.rules.page(page)
    if (!listing) return null
    return toPlaced(
      making,
      { title: listing.label ?? title ?? path.name, url, path: path.relative, children: EMPTY },
      listing.position,
    )
  })

const indexPageOf = /* @__PURE__ */ weakMapMemoize(
  (folder: Folder, rules: NavRules): FileRecord | undefined =>
    rules.indexIn(folder.record!.path, folder.children),
)

const placedFolders = new WeakMap<
  Folder,
  { rules: NavRules; namesake: FileRecord | undefined; placed: Placed | null }
>()

/** `namesake` is the page beside it that has its name, and that it takes in. */
function placeFolder(making: Making, folder: Folder, namesake: FileRecord | undefined): Placed | null {
  const { shape, rules } = making
  const known = placedFolders.get(folder)
  if (known?.rules === rules && known.namesake === namesake) return known.placed
  const { path } = folder.record!
  const inside = listOf(folder, shape, rules, rules.namesake === 'child' ? namesake : undefined)
  const index = indexPageOf(folder, rules) ?? (rules.namesake === 'index' ? namesake : undefined)
  const own = index && rules.page(index)
  const { label = path.base, position } = rules.folder(
    path,
    folder.children,
    own ? { ...own, label: own.label ?? index.title } : {},
    inside.places,
  )
  const item = { title: label, url: own && index.url, path: path.relative, children: inside.items }
  const placed = own || inside.items.length > 0 ? toPlaced(making, item, position) : null
  placedFolders.set(folder, { rules, namesake, placed })
  return placed
}

const itemsByPath = /* @__PURE__ */ weakMapMemoize(
  (items: readonly NavItem[]) => new Map(items.map((item) => [item.path, item])),
)

const listOf = /* @__PURE__ */ weakMapMemoize(
  (
    folder: Folder,
    shape: Shape,
    rules: NavRules,
    guest: FileRecord | undefined,
  ): { items: readonly NavItem[]; places: number[] } => {
    const key = folder.record!.path.relative
    const making = { shape, rules, last: lastLists(shape).get(key) ?? EMPTY }
    const ownIndex = indexPageOf(folder, rules)
    const namesakes = new Map<string, FileRecord>()
    for (const child of rules.namesake && folder.folders.size > 0 ? folder.children : []) {
      const below = child.url && child !== ownIndex && folder.folders.get(child.path.name)
      if (below && !indexPageOf(below, rules) && listOf(below, shape, rules, undefined).items.length > 0)
        namesakes.set(child.path.name, child)
    }
    const placed: Placed[] = []
    for (const child of guest ? [guest, ...folder.children] : folder.children) {
      const one =
        child.kind === 'directory'
          ? placeFolder(making, folder.folders.get(child.path.base)!, namesakes.get(child.path.base))
          : child !== ownIndex && namesakes.get(child.path.name) !== child && placePage(making, child)
      if (one) placed.push(one)
    }
    const items = placed.sort((a, b) => a.place - b.place || 0).map(({ item }) => item)
    if (!isSameList(items, making.last)) lastLists(shape).set(key, Object.freeze(items))
    return { items: lastLists(shape).get(key) ?? EMPTY, places: placed.map(({ place }) => place) }
  },
)

/**
 * With `route`: the pages in a folder that have a URL, as a tree. An index page stands for its folder. The order is by
 * `order`, `sidebar.order`, `sidebar_position`, `nav_order` or `weight`, and then by path, unless the option `conventions` says otherwise.
 */
export function selectNav(state: State, folder: AnyPath = '/'): readonly NavItem[] {
  const found = folderAt(selectDerived(state).records.root, pathIn(state, folder))
  return found ? listOf(found, state.shape, navRulesOf(state.about?.conventions), undefined).items : EMPTY
}

const NOWHERE: NavPosition = /* @__PURE__ */ Object.freeze({
  ancestors: EMPTY,
  previous: undefined,
  next: undefined,
})

const firstIn = (item: NavItem | undefined): NavItem | undefined =>
  item && (item.url === undefined ? firstIn(item.children[0]) : item)

const lastIn = (item: NavItem): NavItem => (item.children.length > 0 ? lastIn(item.children.at(-1)!) : item)

/** By its item: a page's newest position, so that an equal one can be the same object. */
const lastPositions = /* @__PURE__ */ weakMapMemoize((_folder: string) => new WeakMap<NavItem, NavPosition>())

/** Looks only at the folders on the way to the page. */
const findPosition = /* @__PURE__ */ weakMapMemoize(
  (
    nav: readonly NavItem[],
    path: string,
    url: string | undefined,
    folder: string,
  ): NavPosition | undefined => {
    const stem = withoutPageExtension(path)
    const ancestors: NavItem[] = []
    let [previous, next]: (NavItem | undefined)[] = []
    for (let items = nav; ; items = ancestors.at(-1)!.children) {
      const exact = items.findIndex((one) => one.path === path)
      const at = exact >= 0 ? exact : items.findIndex((one) => isAtOrBelow(stem, one.path))
      const item = items[at]
      if (!item || (item.path === path && item.url === undefined)) return undefined
      if (at > 0) previous = lastIn(items[at - 1]!)
      next = firstIn(items[at + 1]) ?? next
      // A folder stands for its index page.
      if (item.path === path || (url && item.url === url)) {
        const position = {
          ancestors: Object.freeze(ancestors),
          previous,
          next: firstIn(item.children[0]) ?? next,
        }
        const last = lastPositions(folder).get(item)
        if (last && isSameList(Object.values(last).flat(), Object.values(position).flat())) return last
        lastPositions(folder).set(item, Object.freeze(position))
        return position
      }
      if (item.url !== undefined) previous = item
      ancestors.push(item)
    }
  },
)

/** A page's place in the navigation of a folder, for breadcrumbs and for links to the previous and the next page. */
export function selectNavPosition(state: State, path: AnyPath, folder: AnyPath = '/'): NavPosition {
  const nav = selectNav(state, folder)
  const relative = pathIn(state, path)
  return findPosition(nav, relative, recordIn(state, relative)?.url, folder) ?? NOWHERE
}
