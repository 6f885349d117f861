import { weakMapMemoize } from 'reselect'
import { ORDER_FIELDS } from '../links/orderFields.js'
import { isIndexPage } from '../links/url.js'
import type { Shape } from '../store/shape.js'
import { pathIn, recordIn, type State } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { isAtOrBelow } from '../util/paths.js'
import { isSameList, remembered, valueAt } from '../util/values.js'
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

const placeInNav = (page: FileRecord | undefined): number =>
  (ORDER_FIELDS.map((keys) => valueAt(page?.data, keys)).find(Number.isFinite) as number | undefined) ??
  Infinity

const indexPageOf = /* @__PURE__ */ weakMapMemoize((folder: Folder): FileRecord | undefined =>
  folder.children.find((child) => child.url && isIndexPage(child.path)),
)

/** Each store's newest list for each folder, so that an equal one can be the same object. */
const lastLists = /* @__PURE__ */ weakMapMemoize((_shape: Shape) => new Map<string, readonly NavItem[]>())

interface Placed {
  readonly item: NavItem
  readonly place: number
}

/** By a file's record or a folder's node. Null for what is not in the navigation. */
const placedItems = new WeakMap<FileRecord | Folder, Placed | null>()

function toPlaced(
  child: FileRecord,
  below: Folder | undefined,
  shape: Shape,
  last: readonly NavItem[],
): Placed | null {
  const [page, children] = below ? [indexPageOf(below), navOf(below, shape)] : [child, EMPTY]
  if (!page?.url && children.length === 0) return null
  const { relative: path, base, name } = child.path
  const item: NavItem = { title: page?.title ?? (below ? base : name), url: page?.url, path, children }
  const old = itemsByPath(last).get(path)
  const isSame = old && isSameList(Object.values(old), Object.values(item))
  return { item: isSame ? old : Object.freeze(item), place: placeInNav(page) }
}

const itemsByPath = /* @__PURE__ */ weakMapMemoize(
  (items: readonly NavItem[]) => new Map(items.map((item) => [item.path, item])),
)

const navOf = /* @__PURE__ */ weakMapMemoize((folder: Folder, shape: Shape): readonly NavItem[] => {
  const key = folder.record!.path.relative
  const last = lastLists(shape).get(key) ?? EMPTY
  const ownIndex = indexPageOf(folder)
  const placed: Placed[] = []
  for (const child of folder.children) {
    const below = child.kind === 'directory' ? folder.folders.get(child.path.base) : undefined
    const one =
      child !== ownIndex && remembered(placedItems, below ?? child, () => toPlaced(child, below, shape, last))
    if (one) placed.push(one)
  }
  const items = placed.sort((a, b) => a.place - b.place || 0).map(({ item }) => item)
  if (isSameList(items, last)) return last
  lastLists(shape).set(key, Object.freeze(items))
  return items
})

/**
 * With `route`: the pages in a folder that have a URL, as a tree. An index page stands for its folder. The order is by
 * `order`, `sidebar.order`, `sidebar_position`, `nav_order` or `weight`, and then by path.
 */
export function selectNav(state: State, folder: AnyPath = '/'): readonly NavItem[] {
  const found = folderAt(selectDerived(state).records.root, pathIn(state, folder))
  return found ? navOf(found, state.shape) : EMPTY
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
  (nav: readonly NavItem[], path: string, folder: string): NavPosition | undefined => {
    const ancestors: NavItem[] = []
    let [previous, next]: (NavItem | undefined)[] = []
    for (let items = nav; ; items = ancestors.at(-1)!.children) {
      const at = items.findIndex((one) => isAtOrBelow(path, one.path))
      const item = items[at]
      if (!item || (item.path === path && item.url === undefined)) return undefined
      if (at > 0) previous = lastIn(items[at - 1]!)
      next = firstIn(items[at + 1]) ?? next
      if (item.path === path) {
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
  const page = recordIn(state, relative)
  return (
    findPosition(nav, relative, folder) ??
    (page?.url && isIndexPage(page.path) ? findPosition(nav, page.path.dir, folder) : undefined) ??
    NOWHERE
  )
}
