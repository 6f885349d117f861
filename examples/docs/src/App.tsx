import { ContextProvider } from 'contexter-store/react'
import { Suspense, type ReactElement } from 'react'
import { store } from 'virtual:contexter-store'
import { Page } from './Page'
import { Search } from './Search'
import { Sidebar } from './Sidebar'
import { href, SITE_NAME } from './site'

function toggleTheme(): void {
  const { style } = document.documentElement
  const isDark = style.colorScheme
    ? style.colorScheme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches
  style.colorScheme = isDark ? 'light' : 'dark'
  localStorage.setItem('theme', style.colorScheme)
}

export function App({ url }: { url: string }): ReactElement {
  return (
    <ContextProvider store={store}>
      <header>
        <button className="menu" popoverTarget="sidebar" aria-label="Menu">
          ☰
        </button>
        <a href={href()}>{SITE_NAME}</a>
        <Search />
        <button aria-label="Switch between light and dark" onClick={toggleTheme}>
          ◐
        </button>
      </header>
      <div className="columns">
        <Sidebar url={url} />
        <Suspense>
          <Page url={url} />
        </Suspense>
      </div>
    </ContextProvider>
  )
}
