/** What a browser bundle has in place of `openProject`. */
export const openProject = (): Promise<never> =>
  Promise.reject(
    new Error("openProject needs Node. In a Vite app, import { store } from 'virtual:contexter-store'."),
  )
