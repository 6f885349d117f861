import path from 'node:path'
import { defineCollection, defineConfig } from '@content-collections/core'
import { z } from 'zod'

const { root, ext } = JSON.parse(process.env.BENCH_TREE)

const files = defineCollection({
  name: 'files',
  directory: path.relative(process.cwd(), root),
  include: `**/*.${ext}`,
  parser: { json: 'json', md: 'frontmatter' }[ext] ?? 'yaml',
  schema: z.looseObject(ext === 'md' ? { content: z.string() } : {}),
  onSuccess: (documents) => globalThis.onBuilt(documents),
})

export default defineConfig({ content: [files] })
