import { createContext, createElement, useContext, type ReactElement, type ReactNode } from 'react'
import type { Store } from '../api/store.js'

const StoreContext = createContext<Store | undefined>(undefined)

/** Gives the hooks below it a store. */
export function ContextProvider({ store, children }: { store: Store; children?: ReactNode }): ReactElement {
  if (process.env.NODE_ENV !== 'production' && typeof store?.getState !== 'function') {
    throw new TypeError(
      '<ContextProvider> needs a store in its "store" prop. If it comes from load(), await it first.',
    )
  }
  return createElement(StoreContext.Provider, { value: store }, children)
}

/** The provider's store, for `render`, `refresh` and `setUi` on other paths. It causes no re-render. */
export function useStore(): Store {
  const store = useContext(StoreContext)
  if (store || process.env.NODE_ENV === 'production') return store!
  throw new Error(
    'A contexter-store hook was used outside its provider. Wrap the app in <ContextProvider store={store}>.',
  )
}

/** Lets a framework adapt the components that `Content` is given. */
export const AdaptComponents = /* @__PURE__ */ createContext(
  (components?: object): object | undefined => components,
)
