// Builds the site into dist, with one HTML file per page: node prerender.js [base]
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'vite'

const root = import.meta.dirname
const base = process.argv[2] ?? '/'
await build({ root, base })
await build({ root, base, build: { ssr: 'src/server.tsx', outDir: '.scratch' } })

const { renderAll } = await import(pathToFileURL(path.join(root, '.scratch/server.js')))
for (const [name, html] of renderAll(fs.readFileSync(path.join(root, 'dist/index.html'), 'utf8'))) {
  const file = path.join(root, 'dist', name)
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, html)
}
