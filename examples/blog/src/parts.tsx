import { selectNode, type FileNode } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { decode, href } from '../../shared/urls'
import { tagUrl } from './routes'

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

export const Byline = ({ post: { data, summary } }: { post: FileNode }): ReactElement => (
  <p className="byline">
    <time dateTime={data.date}>{DATE.format(new Date(data.date))}</time>
    <span>{summary.minutes} min</span>
    {data.tags.map((tag: string) => (
      <a key={tag} href={href(tagUrl(tag))}>
        {tag}
      </a>
    ))}
  </p>
)

/** `cover` is a path from the page, a path in the content or in `public`, or a URL. */
export function Cover({
  post: { data, path },
  sizes,
}: {
  post: FileNode
  sizes: string
}): ReactElement | undefined {
  const store = useStore()
  if (!data.cover) return undefined
  const url = new URL(
    data.cover,
    `file:${path.dir.replace(/[%#?]/g, encodeURIComponent).replace(/\/?$/, '/')}`,
  )
  const file: string = decode(url.pathname)
  const isOwn = url.protocol === 'file:' && !url.host
  const image =
    isOwn && selectNode(store.getState(), file)
      ? store.imageOf(file)
      : { src: isOwn ? href(url.pathname) : data.cover }
  return <img className="cover" {...image} sizes={sizes} alt="" />
}
