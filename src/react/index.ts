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
} from './hooks.js'
export { ContextProvider, useStore } from './provider.js'
