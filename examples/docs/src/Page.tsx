import { Content, useNav, useNavPosition, usePage, useSelector } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { href } from '../../shared/urls'
import * as components from './components'
import { hrefOf } from './Sidebar'
import { selectSiteName } from './site'

/** Stands in for a home page, and for one that is not there. */
function Overview({ isHome }: { isHome: boolean }): ReactElement {
  const name = useSelector(selectSiteName)
  return (
    <main className="prose">
      <h1>{isHome ? name : 'Not found'}</h1>
      <div className="cards">
        {useNav().map((item) => (
          <a key={item.path} className="card" href={hrefOf(item)}>
            {item.title}
          </a>
        ))}
      </div>
    </main>
  )
}

export function Page({ url }: { url: string }): ReactElement {
  const page = usePage(url)
  const { ancestors, previous, next } = useNavPosition(page?.path.relative ?? '/')
  if (!page) return <Overview isHome={url === '/'} />

  const hasHeading = page.toc.some(({ level }) => level === 1) || page.toc[0]?.text === page.title
  const sections = page.toc
    .flatMap((heading) => (heading.level === 1 ? heading.children : heading))
    .map(({ anchor, text }) => (
      <a key={anchor} href={`#${anchor}`}>
        {text}
      </a>
    ))
  return (
    <>
      <main>
        <nav className="breadcrumbs" aria-label="Breadcrumbs">
          {url !== '/' && <a href={href()}>Docs</a>}
          {ancestors.map((folder) => (
            <a key={folder.path} href={hrefOf(folder)}>
              {folder.title}
            </a>
          ))}
        </nav>
        {sections.length > 1 && (
          <details className="contents">
            <summary>On this page</summary>
            {sections}
          </details>
        )}
        <article dir="auto">
          {!hasHeading && <h1>{page.title}</h1>}
          <Content className="prose" path={page.path.relative} components={{ ...components }} />
        </article>
        <nav className="pager" aria-label="Previous and next">
          {previous && (
            <a rel="prev" href={hrefOf(previous)}>
              <small>Previous</small> {previous.title}
            </a>
          )}
          {next && (
            <a rel="next" href={hrefOf(next)}>
              <small>Next</small> {next.title}
            </a>
          )}
        </nav>
      </main>
      <nav className="toc" aria-label="On this page">
        {sections.length > 0 && <strong>On this page</strong>}
        {sections}
      </nav>
    </>
  )
}
