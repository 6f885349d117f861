import { defineConfig, s } from 'velite'

const { root, ext } = JSON.parse(process.env.BENCH_TREE)

export default defineConfig({
  root,
  output: { data: `${root}-velite`, assets: `${root}-velite/assets` },
  collections: { files: { name: 'File', pattern: `**/*.${ext}`, schema: s.any() } },
  complete: ({ files }) => globalThis.onBuilt(files),
})
