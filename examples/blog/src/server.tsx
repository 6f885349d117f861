// `vite build` calls `render` for each page, and for each of `urls`.
import type { State } from 'contexter-store/browser'
import { store } from 'virtual:contexter-store'
import { App } from './App'
import { selectTags, selectTitle, tagUrl } from './routes'

export const urls = (state: State): string[] => selectTags(state).map(tagUrl)

export const render = (url: string): object => ({
  body: <App url={url} />,
  title: selectTitle(store.getState(), url),
})
