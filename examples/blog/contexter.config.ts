import { defineSite } from 'contexter-store'
import { z } from 'zod'

const POSTS = 'posts/**/*.{md,mdx}'

export default defineSite({
  root: 'content',
  route: (_page, url) => import.meta.env.BASE_URL + `${url}/`.replace(/^\/+/, ''),
  search: true,
  // Every visitor downloads the index, so it has only what the lists of posts show.
  lazy: { fields: ['tags', 'cover', 'summary'] },
  pageSource: false,
  resize: { sizes: '(max-width: 44rem) 100vw, 42rem' },
  pages: { toc: { levels: [1, 2] }, highlight: true },
  // An image is published if front matter names it from the page's own folder.
  onFileData(data, { path }) {
    if (typeof data?.cover !== 'string' || !/^\/[^/]/.test(data.cover)) return data
    return { ...data, cover: path.dir.replace(/\/[^/]+/g, '/..').replace(/^\/|^$/, './') + data.cover }
  },
  schemas: {
    [POSTS]: z.object({
      title: z.string(),
      date: z.iso.date(),
      description: z.string().optional(),
      tags: z.array(z.string()).default([]),
      cover: z.string().optional(),
    }),
  },
  collections: { posts: { pattern: POSTS, sortBy: 'date', reverse: true } },
})
