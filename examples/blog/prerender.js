// Builds the blog into dist, with one HTML file per page: node prerender.js [base]
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'vite'

const root = import.meta.dirname
const base = process.argv[2] ?? '/'
const [dist, server] = ['dist', '.scratch'].map((name) => path.join(root, name))
await build({ root, base })
await build({ root, base, build: { ssr: 'src/server.tsx', outDir: server } })

const { pages } = await import(pathToFileURL(path.join(server, 'server.js')))
const template = fs.readFileSync(path.join(dist, 'index.html'), 'utf8')
for (const { route, title, html } of pages()) {
  // React leaves this mark in place of a page that throws.
  if (html.includes('<!--$!-->'))
    throw new Error(`Cannot render /${route}. Open it in development to see why.`)
  const page = template
    .replace(/<title>.*<\/title>/, () => title)
    .replace('<div id="root">', (tag) => tag + html)
  fs.mkdirSync(path.join(dist, route), { recursive: true })
  fs.writeFileSync(path.join(dist, route, 'index.html'), page)
}
