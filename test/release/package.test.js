// The package as users get it. These tests install from the registry.
import fs from 'node:fs'
import os from 'node:os'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import manifest from '../../package.json'
import { visit } from '../support/browser.js'
import { blocksOf } from '../support/docs.js'
import { folder, many, write } from '../support/folders.js'
import { cleanEnv, INSTALL, pack, run } from '../support/packed.js'
import { PROJECT, script, start } from '../support/processes.js'
import { checkReact } from '../support/reactChecks.js'
import { APP, filesIn, host } from '../support/vite.js'

const base = fs.realpathSync(fs.mkdtempSync(`${os.tmpdir()}/contexter-package-`))
const [bare, app, tarball] = [
  `${base}/bare`,
  `${base}/app`,
  `${base}/contexter-store-${manifest.version}.tgz`,
]

async function visitVite(cwd, ...args) {
  const running = start(
    'node_modules/.bin/vite',
    ['--host', '127.0.0.1', '--port', '0', '--base', '/site/', ...args],
    { cwd, env: cleanEnv },
  )
  onTestFinished(() => running.child.kill())
  await expect.poll(() => running.stdout + running.stderr).toContain('http://')
  return visit(/http:\S+/.exec(running.stdout)[0])
}

/** A new app from Vite's own React template, with the package and these others installed. */
async function createViteApp(name, ...packages) {
  const template = ['--template', 'react-ts', '--no-interactive']
  await run(base, 'npm', 'create', '--yes', 'vite@latest', name, '--', ...template)
  await run(`${base}/${name}`, 'npm', ...INSTALL, tarball, ...packages)
  return `${base}/${name}`
}

beforeAll(async () => {
  await pack(base)
  write(base, {
    'bare/package.json': '{}',
    'app/package.json': '{"type": "module"}',
  })
  await run(bare, 'npm', ...INSTALL, tarball)
  const tools = ['vite', '@vitejs/plugin-react'].map((name) => `${name}@${manifest.devDependencies[name]}`)
  await run(
    app,
    'npm',
    ...INSTALL,
    tarball,
    'react@18',
    'react-dom@18',
    '@types/react@18',
    '@types/react-dom@18',
    ...tools,
  )
})
afterAll(() => fs.rmSync(base, { recursive: true, force: true }))

async function checkInstalled(cwd) {
  const dir = folder({ ...many(200, (i) => [`${i}.yml`, 'foo: bar']), 'a.scss': '' })
  const source = `import { createRequire } from 'node:module'
    import { load, selectContext } from 'contexter-store'
    import { stylesheets } from 'contexter-store/plugins'
    const store = await load('${dir}', { workers: 1, plugins: [stylesheets()] })
    const required = createRequire(process.cwd() + '/')('contexter-store')
    console.log(JSON.stringify([required.selectContext(store.getState()).dir['7.yml'].data.foo, await store.render('a.scss').catch((error) => error.message)]))`
  expect(await script(source, { cwd })).toEqual(['bar', expect.stringContaining('npm install sass')])
  expect(await run(cwd, 'node_modules/.bin/contexter-store', 'check', dir)).toBe('0 broken files of 200.\n')
  expect(fs.existsSync(`${cwd}/node_modules/contexter-store/dist/navigator/index.html`)).toBe(true)
}

test('from the tarball, import, require and the command work, with no optional peer', () =>
  checkInstalled(bare))

test('installing the package alone brings at most 50 packages', () => {
  const { packages } = JSON.parse(fs.readFileSync(`${bare}/node_modules/.package-lock.json`, 'utf8'))
  expect(Object.keys(packages).length).toBeLessThanOrEqual(50)
})

test('from a git URL too', { timeout: 600_000 }, async () => {
  const [repository, cwd] = [folder(), folder({ 'package.json': '{}' })]
  for (const name of [
    'src',
    'scripts',
    'examples',
    'client.d.ts',
    'tsconfig.json',
    'package.json',
    'package-lock.json',
    '.gitignore',
  ]) {
    fs.cpSync(`${PROJECT}/${name}`, `${repository}/${name}`, { recursive: true })
  }
  await run(
    repository,
    'sh',
    '-c',
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm files',
  )
  await run(cwd, 'npm', ...INSTALL, `git+file://${repository}`)
  await checkInstalled(cwd)
})

test.each([
  ['docs', 'guide/components', 'Components'],
  ['blog', 'posts/tea', 'Tea for a cold hill'],
])(
  'init %s gives a site in an empty project, which compiles and builds',
  { timeout: 600_000 },
  async (kind, url, title) => {
    const cwd = `${base}/init-${kind}`
    write(cwd, { 'package.json': '{"type": "commonjs"}' })
    await run(cwd, 'npm', ...INSTALL, tarball)
    await run(cwd, 'npx', 'contexter-store', 'init', kind, '--root', 'my/pages')
    await run(cwd, 'npm', ...INSTALL)
    await run(cwd, 'npm', 'run', 'build')
    await run(cwd, 'npx', 'tsc')
    await (await visitVite(cwd, 'preview', '--base', '/')).page.getByRole('combobox').waitFor()
    await (await visit((await host(`${cwd}/dist`)).url + url)).sees('h1', title)
  },
)

test('publint and are-the-types-wrong find nothing', async () => {
  expect(await run(PROJECT, 'node_modules/.bin/publint', '--strict', tarball)).toContain('All good')
  await run(
    PROJECT,
    'node_modules/.bin/attw',
    tarball,
    '--profile',
    'esm-only',
    '--no-definitely-typed',
    '--exclude-entrypoints',
    'style.css',
    'tree.css',
  )
})

test('React 18 hydrates without a warning, and one edit re-renders one of 1,000 components', () =>
  checkReact(app, /^18/))

test(
  'the Vite guide: live in development, typed, baked by a build, and a broken file fails it',
  { timeout: 180_000 },
  async () => {
    const { files } = blocksOf('docs/guides/react.md')
    write(app, {
      ...files,
      'index.html':
        '<!doctype html><link rel="icon" href="data:,"><div id="root"></div><script type="module" src="/src/main.tsx"></script>',
      'src/main.tsx': files['src/main.tsx'].replace('data.title}', 'data.title}{posts?.mark}'),
      'contexter.config.ts': "import 'node:fs'\nexport default { derived: './derived.ts' }",
      'derived.ts': "export const relations = { datafile: { mark: () => '!' } }",
      'content/page.html': 'one',
    })
    const dev = await visitVite(app)
    await dev.sees('h1', 'Hello!')
    write(app, { 'content/page.html': 'two', 'content/assets/posts.yml': 'title: Edited\nfresh: 1' })
    await dev.sees('h1', 'Edited!')
    await expect
      .poll(() => fs.readFileSync(`${app}/src/contexter-env.d.ts`, 'utf8'))
      .toContain('"fresh": number')
    const flags = ['--noEmit', '--strict', '--jsx', 'react-jsx', '--module', 'preserve', '--target', 'es2023']
    await run(app, `${PROJECT}/node_modules/.bin/tsc`, ...flags, 'src/main.tsx', 'src/contexter-env.d.ts')
    expect(dev.loads).toBe(1)
    expect(dev.complaints).toEqual([])

    await run(app, 'node_modules/.bin/vite', 'build', '--base', '/site/')
    await (await visitVite(app, 'preview')).sees('h1', 'Edited!')
    for (const name of fs.readdirSync(`${app}/dist/assets`))
      expect(fs.readFileSync(`${app}/dist/assets/${name}`, 'utf8')).not.toContain(app)

    write(app, { 'content/bad.json': '{' })
    expect(await start('node_modules/.bin/vite', ['build'], { cwd: app, env: cleanEnv }).done).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('content/bad.json:1:2'),
    })
  },
)

test(
  "a blog with its own pre-rendering: in Vite's own template it is live, typed and pre-rendered, without its draft",
  { timeout: 600_000 },
  async () => {
    const blog = await createViteApp('blog', '@mdx-js/mdx', 'shiki', 'zod')
    const { files } = blocksOf('test/fixtures/blog-app.md')
    write(blog, files)
    await run(blog, 'npm', 'run', 'build')

    async function follow({ page, sees }) {
      await sees('p:first-child a', 'Counting')
      await page.getByText('Hello').click()
      await expect
        .poll(() => page.locator('img').evaluateAll((all) => all.map((one) => one.naturalWidth)))
        .toEqual([40, 40])
      await page.locator('pre span[style]').first().waitFor()
      await page.getByText('counting').click()
      await sees('#one-by-one', 'One by one')
      await expect.poll(async () => (await page.click('button'), page.textContent('button'))).not.toBe('0')
    }
    const dev = await visitVite(blog)
    await follow(dev)
    const [loads, count] = [dev.loads, await dev.page.textContent('button')]
    write(blog, { 'content/posts/count.mdx': `${files['content/posts/count.mdx']}\nEdited` })
    await dev.page.getByText('Edited').waitFor()
    expect(dev.loads).toBe(loads)
    expect(await dev.page.textContent('button')).toBe(count)

    await run(blog, 'npm', 'run', 'build')
    await run(blog, process.execPath, 'prerender.js')
    expect(fs.readFileSync(`${blog}/dist/hello/index.html`, 'utf8')).toContain('<h1>Hello</h1>')
    expect(JSON.stringify(filesIn(`${blog}/dist`))).not.toContain('Not yet')
    const built = await visit((await host(`${blog}/dist`, '/')).url)
    await follow(built)
    expect(built.complaints).toEqual([])
  },
)

test(
  "a docs site with its own pre-rendering: in Vite's own template it compiles, builds and searches",
  { timeout: 600_000 },
  async () => {
    const site = await createViteApp('my-docs', 'shiki')
    write(site, blocksOf('test/fixtures/docs-app.md').files)
    // The second build has the generated types.
    for (let i = 0; i < 2; i++) await run(site, 'npm', 'run', 'build')
    await run(site, 'npx', 'contexter-store', 'check', '--strict')
    const { page, sees, complaints } = await visitVite(site, '--base', '/')
    await page.getByLabel('Search').fill('penguin')
    await page.locator('search a').click()
    await sees('main h1', 'Install')
    await sees('.markdown-alert-tip p:last-child', 'No root access is needed.')
    expect(complaints).toEqual([])

    await run(site, process.execPath, 'prerender.js')
    expect(fs.readFileSync(`${site}/dist/guide/install.html`, 'utf8')).toMatch(
      /<title>Install<[^]*No root access/,
    )
    const built = await visitVite(site, 'preview', '--base', '/')
    await built.page.getByText('installing').click()
    await built.sees('main h1', 'Install')
    await expect
      .poll(
        async () => (
          await built.page.getByLabel('Search').fill(`penguin${' '.repeat(Date.now() % 2)}`),
          built.page.locator('search a').count()
        ),
      )
      .toBe(1)
    expect(built.complaints).toEqual([])
  },
)

test(
  'in a pnpm workspace where only a shared package depends on it, it works in development and built',
  { timeout: 300_000 },
  async () => {
    const workspace = folder({
      'package.json': '{}',
      'pnpm-workspace.yaml': "packages: ['*']\nhoist: false",
      'shared/package.json': JSON.stringify({
        name: 'shared',
        type: 'module',
        dependencies: { 'contexter-store': `file:${tarball}`, react: '19', 'react-dom': '19' },
      }),
      'shared/vite.js': "export * from 'contexter-store/vite'",
      'shared/react.js':
        "export * from 'contexter-store/react'\nexport { createElement as h } from 'react'\nexport { createRoot } from 'react-dom/client'",
      'site/package.json': JSON.stringify({
        type: 'module',
        dependencies: { shared: 'workspace:*', vite: manifest.devDependencies.vite },
      }),
      'site/vite.config.js':
        "import { contexter } from 'shared/vite.js'\nexport default { plugins: [contexter({ root: 'content', types: false })] }",
      'site/index.html': APP['index.html'],
      'site/content/a.json': '"one"',
      'site/main.js': `import { ContextProvider, createRoot, h, useContext } from 'shared/react.js'
      import { store } from 'virtual:contexter-store'
      createRoot(document.querySelector('h1')).render(h(ContextProvider, { store }, h(() => useContext('/a.json').data)))`,
    })
    await run(workspace, 'npx', '--yes', 'pnpm@10', 'install', '--prefer-offline')
    const site = `${workspace}/site`
    const dev = await visitVite(site)
    await dev.sees('h1', 'one')
    write(site, { 'content/a.json': '"two"' })
    await dev.sees('h1', 'two')
    expect(dev.loads).toBe(1)
    expect(dev.complaints).toEqual([])
    await run(site, 'node_modules/.bin/vite', 'build', '--base', '/site/')
    await (await visitVite(site, 'preview')).sees('h1', 'two')
  },
)

test('each entry exports what is promised, and no more', async () => {
  const selectors =
    'selectChildren selectCollection selectContext selectErrors selectFiles selectGit selectLinks selectNav selectNavPosition selectNeighbours selectNode selectPage selectQuery selectRows selectUi selectWarnings'
  const promised = {
    '': `changesBetween createHistory createIndex defineConfig definePlugin defineSite defineSource fromFiles isFile load openProject rollup runQuery ${selectors} sortValues watch`,
    '/browser': `changesBetween connect createHistory createIndex definePlugin defineSource fromFiles fromSnapshot isFile load persistUi rollup runQuery ${selectors} sortValues watch`,
    '/react':
      'Content ContextProvider markdownComponents useChildren useCollection useContext useEdit useErrors useFiles useLinks useNav useNavPosition useNode usePage useQuery useRendered useRows useSearch useSelector useStatus useStore useUi useWarnings',
    '/plugins':
      'backlinks csv images json json5 jsonLines jsonSchema pages referencedBy references stylesheets toml yaml',
    '/server': 'createFetchHandler createHandler toSnapshot',
    '/vite': 'contexter default',
    '/metalsmith': 'contexter default toMetalsmithFiles',
  }
  const source = `const names = {}
    for (const entry of ${JSON.stringify(Object.keys(promised))}) names[entry] = Object.keys(await import('contexter-store' + entry)).join(' ')
    console.log(JSON.stringify(names))`
  expect(await script(source, { cwd: app })).toEqual(promised)
})
