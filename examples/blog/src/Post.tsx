import { isFile } from 'contexter-store/browser'
import { Content, useCollection, useContext } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { Byline, Cover } from './parts'

/** A post, or any other page, such as `about.md`. */
export function Post({ path }: { path: string }): ReactElement | undefined {
  const neighbours = useCollection('posts').neighbours[path]
  const { previous: newer, next: older } = neighbours ?? {}
  const post = useContext(path)
  if (!isFile(post)) return undefined
  const sections = post.toc!.flatMap((heading) => (heading.level === 1 ? heading.children : heading))
  return (
    <article className="post">
      {!post.toc!.some(({ level }) => level === 1) && <h1>{post.title}</h1>}
      {neighbours && <Byline post={post} />}
      <Cover post={post} sizes="(max-width: 44rem) 100vw, 42rem" />
      {sections.length > 1 && (
        <nav className="toc" aria-label="On this page">
          {sections.map(({ anchor, text }) => (
            <a key={anchor} href={`#${anchor}`}>
              {text}
            </a>
          ))}
        </nav>
      )}
      <Content path={path} className="prose" />
      <nav className="neighbours" aria-label="More notes">
        {older && (
          <a rel="prev" href={older.url}>
            ← {older.title}
          </a>
        )}
        {newer && (
          <a rel="next" href={newer.url}>
            {newer.title} →
          </a>
        )}
      </nav>
    </article>
  )
}
