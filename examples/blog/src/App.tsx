import { selectPage } from 'contexter-store/browser'
import { ContextProvider, useSelector } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { store } from 'virtual:contexter-store'
import { Boundary } from '../../shared/Boundary'
import { Search } from '../../shared/Search'
import { href } from '../../shared/urls'
import { Post } from './Post'
import { PostList } from './PostList'
import { selectTagAt, selectTitle, SITE_NAME } from './routes'

const NotFound = (): ReactElement => (
  <>
    <h1>There is no such page</h1>
    <a href={href()}>See the latest notes</a>
  </>
)

function Page({ url }: { url: string }): ReactElement {
  const path = useSelector((state) => selectPage(state, href(url))?.path.relative)
  const tag = useSelector((state) => selectTagAt(state, url))
  const title = useSelector((state) => selectTitle(state, url))
  useEffect(() => void (document.title = title), [title])
  return (
    <>
      {path && <Post path={path} />}
      {url === '/' || tag ? <PostList tag={tag} /> : !path && <NotFound />}
    </>
  )
}

/** `url` has no base. */
export const App = ({ url }: { url: string }): ReactElement => (
  <ContextProvider store={store}>
    <header className="masthead">
      <a href={href()}>{SITE_NAME}</a>
      <span>Walks, tides and tea</span>
      <Search />
    </header>
    <main>
      <Boundary>
        <Page url={url} />
      </Boundary>
    </main>
  </ContextProvider>
)
