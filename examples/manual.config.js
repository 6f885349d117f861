// The manual as a site: the docs starter on the folder docs, with the navigator at /navigator/.
import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import react from '@vitejs/plugin-react'
import { contexter } from 'contexter-store/vite'
import { defineConfig } from 'vite'

const navigator = path.join(
  fileURLToPath(import.meta.resolve('contexter-store/package.json')),
  '../dist/navigator',
)
const withNavigator = {
  name: 'navigator',
  writeBundle({ dir }) {
    if (!this.environment.config.build.ssr)
      fs.cpSync(navigator, path.join(dir, 'navigator'), { recursive: true })
  },
}

export default defineConfig({
  root: path.join(import.meta.dirname, 'docs'),
  plugins: [react(), contexter({ root: '../../docs', prerender: 'src/server.tsx' }), withNavigator],
})
