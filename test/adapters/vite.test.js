import fs from 'node:fs'
import { contexter } from 'contexter-store/vite'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { pageHandler, visit } from '../support/browser.js'
import { project, write } from '../support/folders.js'
import { CLI, listen, PROJECT, start } from '../support/processes.js'
import { APP, builtCode, develop, IMPORTS, logger, settings } from '../support/vite.js'

test("a build keeps text that looks like Vite's placeholders, and the values in a collection's options", async () => {
  const text = '__VITE_PRELOAD__ \\___VITE_IS_MODERN__ __VITE_ASSET__abcd1234__ !~{000}~ !~{001}~'
  const root = project({
    'content/a.md': text,
    'other.js': 'window.other = 1',
    'main.js': `${IMPORTS}
      const { metadata } = selectCollection(store.getState(), 'all')
      import('./other.js')
      window.result = [selectNode(store.getState(), 'a.md').content, metadata]`,
  })
  const metadata = { date: new Date(5), list: [NaN, null, '"', text] }
  const { output } = await build({
    ...settings(root, { collections: { all: { pattern: '*.md', limit: Infinity, metadata } } }),
    build: {
      write: false,
      rolldownOptions: {
        input: `${root}/main.js`,
        output: { entryFileNames: 'main.js', chunkFileNames: '[hash].js' },
      },
    },
  })
  const { page } = await visit((await listen(pageHandler(output))).url)
  await expect.poll(() => page.evaluate('window.result')).toEqual([text, metadata])
})

test('a plugin that has served makes a true build', async () => {
  const root = project(APP)
  const config = settings(root)
  await (await develop(config)).close()
  write(root, { 'content/a.json': '"fresh"' })
  const code = await builtCode(config)
  expect(code.includes('fresh')).toBe(true)
  expect(code.includes('@contexter-store')).toBe(false)
  await develop(config)
  write(root, { 'content/bad.json': '{' })
  await expect(builtCode(config)).rejects.toThrow('content/bad.json:1:2')
})

test("with root '.', a build leaves out its own output, and --watch comes to rest", async () => {
  const root = project(APP)
  const config = {
    ...settings(root, { root: '.', all: true, types: undefined }),
    build: { outDir: 'site', watch: {} },
  }
  const watcher = await build(config)
  onTestFinished(() => watcher.close())
  let builds = 0
  watcher.on('event', ({ code }) => code === 'END' && builds++)
  const code = () =>
    fs.readFileSync(
      fs.readdirSync(`${root}/site/assets`).map((name) => `${root}/site/assets/${name}`)[0],
      'utf8',
    )
  await expect.poll(() => builds).toBe(1)
  for (const word of ['second', 'third']) {
    write(root, { [`${word}.json`]: '1' })
    await expect.poll(code).toContain(`/${word}.json`)
  }
  expect(code()).not.toMatch(/\/site\/|contexter-env/)
  expect(builds).toBeLessThanOrEqual(3)
})

test("the config sees Vite's import.meta.env, and the aliases of tsconfig.json", async () => {
  const root = project({
    ...APP,
    'content/drafts/b.json': '"unfinished"',
    '.env': 'VITE_WORD=from-env',
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    'src/schema.ts': 'export const hidden = import.meta.env.PROD ? "drafts" : []',
    'src/mark.ts': 'export const mark = (): string => "from-alias"',
    'derived.ts': "import { mark } from '@/mark'\nexport const relations = { '*': { mark } }",
    'contexter.config.ts': `import { hidden } from '@/schema'
      export default { root: 'content', ignored: hidden, derived: 'derived.ts', onFileData: (data) => data + import.meta.env.VITE_WORD }`,
  })
  const run = async (NODE_ENV, ...args) =>
    (await start(process.execPath, args, { cwd: root, env: { ...process.env, NODE_ENV } }).done).stdout
  write(root, {
    'vite.config.js':
      "import { contexter } from 'contexter-store/vite'\nexport default { plugins: [contexter()] }",
  })
  await run(undefined, `${PROJECT}/node_modules/vite/bin/vite.js`, 'build')
  const code = fs.readFileSync(`${root}/dist/assets/${fs.readdirSync(`${root}/dist/assets`)[0]}`, 'utf8')
  expect(code).toContain('onefrom-env')
  expect(code).toContain('from-alias')
  expect(code).not.toContain('unfinished')
  expect(await run('production', CLI, 'write')).toMatch(/^(?![^]*unfinished)[^]*from-alias/)
  expect(await run(undefined, CLI, 'write')).toContain('unfinished')
})

test('a second plugin stands aside, and says how to read two folders', async () => {
  const root = project({ ...APP, 'more/b.json': '"other"' })
  const customLogger = logger()
  await builtCode({
    ...settings(root),
    customLogger,
    plugins: [contexter({ root: 'content' }), contexter({ root: 'more' })],
  })
  expect(customLogger.lines).toEqual([expect.stringMatching(/"more".*root above both.*include/)])
  expect(fs.readFileSync(`${root}/contexter-env.d.ts`, 'utf8')).toContain('/a.json')
})
