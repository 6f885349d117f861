import { defineSite } from 'contexter-store'
import { z } from 'zod'

export default defineSite({
  root: 'content',
  route: (_page, url) => `${import.meta.env.BASE_URL}${url.slice(1)}/`,
  search: true,
  resize: { sizes: '(max-width: 44rem) 100vw, 42rem' },
  pages: { toc: { levels: [2] }, highlight: true },
  schemas: {
    'posts/*.{md,mdx}': z.object({
      title: z.string(),
      date: z.iso.date(),
      tags: z.array(z.string()).default([]),
      cover: z.string().optional(),
    }),
  },
  collections: { posts: { pattern: 'posts/*.{md,mdx}', sortBy: 'date', reverse: true } },
})
