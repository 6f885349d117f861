import { selectCollection } from 'contexter-store/browser'
import { renderToStaticMarkup, renderToString } from 'react-dom/server'
import { store } from 'virtual:contexter-store'
import { App } from './App'
import { postRoute, tagRoute } from './routes'

/** Every page of the blog, as HTML. */
export function pages(): { route: string; title: string; html: string }[] {
  const posts = selectCollection(store.getState(), 'posts')
  const titles = new Map([
    ['', 'Field notes'],
    ...posts.map((post) => [postRoute(post), post.data.title] as const),
    ...posts.flatMap((post) => post.data.tags.map((tag) => [tagRoute(tag), `Notes on ${tag}`] as const)),
  ])
  return [...titles].map(([route, title]) => ({
    route,
    title: renderToStaticMarkup(<title>{title}</title>),
    html: renderToString(<App route={route} />),
  }))
}
