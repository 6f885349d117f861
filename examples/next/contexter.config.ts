import { defineConfig } from 'contexter-store'

export default defineConfig({
  root: 'content',
  assets: true,
  mdx: true,
  route: (page) => `/posts/${page.path.name}`,
  filter: (file) => !file.data?.draft,
})
