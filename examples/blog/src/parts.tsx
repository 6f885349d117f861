import type { FileNode } from 'contexter-store/browser'
import { useStore } from 'contexter-store/react'
import type { ReactElement } from 'react'
import { href, tagRoute } from './routes'

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

export const Byline = ({ post: { data, summary } }: { post: FileNode }): ReactElement => (
  <p className="byline">
    <time dateTime={data.date}>{DATE.format(new Date(data.date))}</time>
    <span>{summary.minutes} min</span>
    {data.tags.map((tag: string) => (
      <a key={tag} href={href(tagRoute(tag))}>
        {tag}
      </a>
    ))}
  </p>
)

export function Cover({
  post: { data, path },
  sizes,
}: {
  post: FileNode
  sizes: string
}): ReactElement | undefined {
  const store = useStore()
  return (
    data.cover && (
      <img className="cover" {...store.imageOf(`${path.dir}/${data.cover}`)} sizes={sizes} alt="" />
    )
  )
}
