import { useCollection } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { Byline, Cover } from './parts'
import { tagUrl } from './routes'

/** It needs only front matter and summaries, so it fetches no post. */
export function PostList({ tag }: { tag?: string | undefined }): ReactElement {
  const posts = useCollection('posts').filter(
    (post) => !tag || post.data.tags.some((one) => tagUrl(one) === tagUrl(tag)),
  )
  return (
    <>
      <h1>{tag ? `Notes on ${tag}` : 'Latest notes'}</h1>
      {posts.map((post) => (
        <article key={post.path.relative} className="teaser">
          <div>
            <h2>
              <a href={post.url}>{post.title}</a>
            </h2>
            <p>{post.summary.excerpt}</p>
            <Byline post={post} />
          </div>
          <Cover post={post} sizes="11rem" />
        </article>
      ))}
    </>
  )
}
