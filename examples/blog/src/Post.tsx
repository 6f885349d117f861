import { isFile } from 'contexter-store/browser'
import { Content, useCollection, useContext } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { Byline, Cover } from './parts'
import { href, postRoute } from './routes'

export function Post({ path }: { path: string }): ReactElement | undefined {
  const { previous: newer, next: older } = useCollection('posts').neighbours[path] ?? {}
  const post = useContext(path)
  if (!isFile(post)) return undefined
  return (
    <article className="post">
      <h1>{post.data.title}</h1>
      <Byline post={post} />
      <Cover post={post} sizes="(max-width: 44rem) 100vw, 42rem" />
      {post.toc!.length > 1 && (
        <nav className="toc" aria-label="On this page">
          {post.toc!.map(({ anchor, text }) => (
            <a key={anchor} href={`#${anchor}`}>
              {text}
            </a>
          ))}
        </nav>
      )}
      <Content path={path} className="prose" />
      <nav className="neighbours" aria-label="More notes">
        {older && (
          <a rel="prev" href={href(postRoute(older))}>
            ← {older.data.title}
          </a>
        )}
        {newer && (
          <a rel="next" href={href(postRoute(newer))}>
            {newer.data.title} →
          </a>
        )}
      </nav>
    </article>
  )
}
