import { Content, useNavPosition, usePage } from 'contexter-store/react'
import { useEffect, type ReactElement } from 'react'
import { href, titleFor } from './site'

export function Page({ url }: { url: string }): ReactElement {
  const page = usePage(url)
  const { ancestors, previous, next } = useNavPosition(page?.path.relative ?? '/')
  useEffect(() => void (document.title = titleFor(page?.title)), [page?.title])
  // In development, the page comes after the browser has looked for the anchor.
  useEffect(() => {
    if (scrollY === 0) document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView()
  }, [])
  if (!page)
    return (
      <main>
        <h1>Not found</h1>
      </main>
    )

  return (
    <>
      <main>
        <nav className="breadcrumbs" aria-label="Breadcrumbs">
          {url !== '/' && <a href={href()}>Docs</a>}
          {ancestors.map((folder) => (
            <a key={folder.path} href={folder.url && href(folder.url)}>
              {folder.title}
            </a>
          ))}
        </nav>
        <Content className="prose" path={page.path.relative} />
        <nav className="pager" aria-label="Previous and next">
          {previous && (
            <a rel="prev" href={href(previous.url)}>
              <small>Previous</small> {previous.title}
            </a>
          )}
          {next && (
            <a rel="next" href={href(next.url)}>
              <small>Next</small> {next.title}
            </a>
          )}
        </nav>
      </main>
      <nav className="toc" aria-label="On this page">
        {page.toc.length > 0 && <strong>On this page</strong>}
        {page.toc.map(({ anchor, text }) => (
          <a key={anchor} href={`#${anchor}`}>
            {text}
          </a>
        ))}
      </nav>
    </>
  )
}
