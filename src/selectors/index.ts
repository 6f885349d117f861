export { createIndex, type FileIndex, type IndexKey } from './createIndex.js'
export { selectGit } from './git.js'
export { selectNav, selectNavPosition, type NavItem, type NavPosition } from './nav.js'
export { selectLinks, selectPage, type ResolvedLink } from './pages.js'
export { rollup } from './rollup.js'
export { selectRows } from './rows.js'
export {
  isFile,
  selectChildren,
  selectCollection,
  selectContext,
  selectErrors,
  selectFiles,
  selectNeighbours,
  selectNode,
  selectUi,
} from './select.js'
export { selectWarnings } from './warnings.js'
export type * from './types.js'
