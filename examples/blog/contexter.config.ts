import { defineConfig } from 'contexter-store'
import { pages } from 'contexter-store/plugins'
import { z } from 'zod'

export default defineConfig({
  root: 'content',
  lazy: true,
  assets: true,
  mdx: true,
  overlay: true,
  strictTypes: true,
  route: (page) => `${import.meta.env.BASE_URL}posts/${page.path.name}/`,
  filter: (file) => !file.data?.draft,
  plugins: [pages({ html: 'sanitize', toc: { levels: [2] }, summary: true, highlight: true })],
  schemas: {
    'posts/*.{md,mdx}': z.object({
      title: z.string(),
      date: z.iso.date(),
      tags: z.array(z.string()).default([]),
      cover: z.string().optional(),
      draft: z.boolean().optional(),
    }),
  },
  collections: { posts: { pattern: 'posts/*.{md,mdx}', sortBy: 'date', reverse: true } },
})
