import { ContextProvider, useSelector } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { store } from 'virtual:contexter-store'
import { Boundary } from '../../shared/Boundary'
import { Search } from '../../shared/Search'
import { href } from '../../shared/urls'
import { Page } from './Page'
import { Sidebar } from './Sidebar'
import { selectSiteName, selectTitle } from './site'

function toggleTheme(): void {
  const { style } = document.documentElement
  const isDark = style.colorScheme
    ? style.colorScheme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches
  style.colorScheme = isDark ? 'light' : 'dark'
  localStorage.setItem('theme', style.colorScheme)
}

function Header({ url }: { url: string }): ReactElement {
  const title = useSelector((state) => selectTitle(state, url))
  useEffect(() => void (document.title = title), [title])
  return (
    <header>
      <button className="menu" popoverTarget="sidebar" aria-label="Menu">
        ☰
      </button>
      <a href={href()}>{useSelector(selectSiteName)}</a>
      <Search toHref={href} />
      <button className="theme" aria-label="Switch between light and dark" onClick={toggleTheme}>
        ◐
      </button>
    </header>
  )
}

/** `url` has no base. */
export const App = ({ url }: { url: string }): ReactElement => (
  <ContextProvider store={store}>
    <Header url={url} />
    <div className="columns">
      <Sidebar url={url} />
      <Boundary>
        <Page url={url} />
      </Boundary>
    </div>
  </ContextProvider>
)
