import { ContextProvider, useCollection } from 'contexter-store/react'
import { Suspense, type ReactElement } from 'react'
import { store } from 'virtual:contexter-store'
import { Post } from './Post'
import { PostList } from './PostList'
import { href, postRoute, tagRoute } from './routes'
import { Search } from './Search'

function Page({ route }: { route: string }): ReactElement {
  const posts = useCollection('posts')
  const post = posts.find((one) => postRoute(one) === route)
  const tag = posts.flatMap((one) => one.data.tags).find((one) => tagRoute(one) === route)
  if (post) return <Post path={post.path.relative} />
  return route === '' || tag ? <PostList tag={tag} /> : <h1>There is no such page</h1>
}

export const App = ({ route }: { route: string }): ReactElement => (
  <ContextProvider store={store}>
    <header className="masthead">
      <a href={href('')}>Field notes</a>
      <span>Walks, tides and tea</span>
      <Search />
    </header>
    <main>
      <Suspense>
        <Page route={route.replace(/[^/]$/, '$&/')} />
      </Suspense>
    </main>
  </ContextProvider>
)
