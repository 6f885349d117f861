import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { folder, project } from '../support/folders.js'
import { latin } from '../support/formats.js'
import { png } from '../support/images.js'
import { start } from '../support/processes.js'

const FILES = {
  'a.jsonc': '{"a": 1, /* note */}',
  'b.json5': '{a: 1}',
  'c.jsonl': '{"a": 1}',
  'd.yml': 'a: 1',
  'e.toml': 'a = 1',
  'f.csv': 'a,b\n1,2',
  'g.md': '---\na: 1\n---\n# One',
  'h.html': '<h1>One</h1>',
  'i.png': png(4, 3),
  'j.json': '{',
  'k.yml': latin('a: caf\xe9'),
}

test.each(['esm', 'cjs'])('a Node app that esbuild bundles as %s reads every format', async (format) => {
  const dir = folder(FILES)
  const main = `import { selectContext, watch } from 'contexter-store'
    import { pages } from 'contexter-store/plugins'
    const store = watch(${JSON.stringify(dir)}, { plugins: [pages({ toc: true })], ignored: '*.tmp' })
    store.ready.then(async () => {
      console.log(JSON.stringify([selectContext(store.getState()), await store.render('g.md')]))
      await store.close()
    })`
  const cwd = project({ 'main.js': main })
  const outfile = `${folder()}/main.${format === 'esm' ? 'mjs' : 'cjs'}`
  await build({
    entryPoints: [`${cwd}/main.js`],
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'error',
  })
  const [plain, bundled] = await Promise.all(
    [`${cwd}/main.js`, outfile].map((file) => start(process.execPath, [file]).done),
  )
  expect(JSON.parse(plain.stdout)[0].unknowns).toMatchObject([{ error: { code: 'PARSE' } }])
  expect(bundled).toEqual(plain)
})
