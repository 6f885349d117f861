export { selectGit } from './git.js'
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
export type { Branch, Collection, Context, FileNode, Neighbours, Register, Row } from './types.js'
