export { Content, useRendered, type ContentProps } from '../react/content.js'
export {
  useChildren,
  useCollection,
  useContext,
  useContext as useNode,
  useErrors,
  useFiles,
  useRows,
  useSelector,
  useStatus,
  useUi,
  useWarnings,
} from '../react/hooks.js'
export { ContextProvider, useStore } from '../react/provider.js'
export { useEdit, type Editing } from '../react/useEdit.js'
export { useLinks, useNav, useNavPosition, usePage } from '../react/siteHooks.js'
export { markdownComponents } from '../react/markdownComponents.js'
export { useSearch, type SearchResult } from '../react/useSearch.js'
export { useQuery } from '../react/useQuery.js'
export type { QueryState } from '../query/queryWatcher.js'
