// A whole `vite build` of the docs starter, on 200 and on 2,000 real pages.
import fs from 'node:fs'
import path from 'node:path'
import { app, PROJECT, run } from './apps.js'
import { put } from './trees.js'

/** The pages have lost their imports, so the components and values that the starter lacks get stand-ins. */
function standIns(files, own) {
  const namesOf = (pattern) => new Set(Object.values(files).flatMap((text) => text.match(pattern) ?? []))
  const components = [...namesOf(/(?<=<)[A-Z]\w*/g)].filter(
    (name) => !new RegExp(`(?:const|as|{) ${name}\\b`).test(own),
  )
  const values = [...namesOf(/(?<=\w=\{)[a-z]\w*(?=\})/gi)]
  return [
    ...components.map((name) => `export const ${name} = (props: Props) => props.children`),
    `for (const name of ${JSON.stringify(values)}) globalThis[name] ??= ''`,
  ].join('\n')
}

export function measurePrerender(pagesOf) {
  const starter = `${PROJECT}/dist/starters/docs`
  const cwd = app('prerender', JSON.parse(fs.readFileSync(`${starter}/package.json`)).devDependencies, {})
  const own = fs.readFileSync(`${starter}/src/components.tsx`, 'utf8')
  fs.cpSync(starter, cwd, { recursive: true, filter: (file) => !file.endsWith('package.json') })
  return [200, 2000].map((count) => {
    const files = pagesOf(count)
    fs.rmSync(`${cwd}/content`, { recursive: true, force: true })
    for (const [name, text] of Object.entries(files)) put(path.join(cwd, 'content', name), text)
    put(`${cwd}/src/components.tsx`, `${own}\n${standIns(files, own)}`)
    fs.rmSync(`${cwd}/dist`, { recursive: true, force: true })
    console.error(`prerender: ${count} pages`)
    const start = performance.now()
    run(cwd, 'node_modules/.bin/vite', ['build', '--logLevel', 'error'])
    return performance.now() - start
  })
}
