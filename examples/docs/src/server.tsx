import { store } from 'virtual:contexter-store'
import { App } from './App'
import { selectTitle } from './site'

/** `vite build` calls this for each page. */
export const render = (url: string): object => ({
  body: <App url={url} />,
  title: selectTitle(store.getState(), url),
})
