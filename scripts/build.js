// Writes the declarations, bundles the library, then builds the navigator against it.
import fs from 'node:fs'
import { build } from 'rolldown'
import { packStarters } from './packStarters.js'
import { runTool } from './run.js'

const { version, exports, dependencies, peerDependencies } = JSON.parse(
  fs.readFileSync('package.json', 'utf8'),
)
const entries = Object.values(exports)
  .filter((entry) => entry.default)
  .map((entry) => [
    /([\w-]+)\.js$/.exec(entry.default)[1],
    entry.types.replace('dist/types', 'src').replace('.d.ts', '.ts'),
  ])

fs.rmSync('dist', { recursive: true, force: true })
runTool('typescript/bin/tsc')
// With this, an app that imports the hooks compiles before its own types have been generated.
const hooks = 'dist/types/entries/react.d.ts'
fs.writeFileSync(hooks, `/// <reference path="../../../client.d.ts" />\n${fs.readFileSync(hooks, 'utf8')}`)
// Next's provider must import its client half by the file that says 'use client'. git's objects are bundled by themselves.
const APART = { './client.js': './nextClient.js', './objects.js': './gitObjects.js' }
const keepApart = {
  name: 'keep apart',
  resolveId: (id) => (Object.hasOwn(APART, id) ? { id: APART[id], external: 'absolute' } : null),
}
// Node takes about a millisecond per module, so the source's many small files become a few. Dependencies stay outside.
// These packages are bundled, and so are development dependencies:
// - jsonc-parser: no bundler can follow the `require` in its main file, and Node cannot load its other one.
// - The @mdit plugins run on Node 20, but their manifests ask for 22.
// - remark-gfm and the parser of formulas are only for MDX, and would install 70 packages and KaTeX for everyone.
// - isomorphic-git: as an optional peer, it would fail the builds of bundlers that resolve every import.
const installed = new Set(Object.keys({ ...dependencies, ...peerDependencies }))
const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0]
const bundled = new Set()
const noteBundled = {
  name: 'note bundled packages',
  renderChunk(_code, { modules }) {
    for (const id of Object.keys(modules)) {
      const [, top, below] = /^(.*\/node_modules\/)(.*)$/.exec(id.replaceAll('\\', '/')) ?? []
      if (top) bundled.add(top + packageOf(below))
    }
  },
}
const bundle = (input, output) =>
  build({
    input,
    plugins: [keepApart, noteBundled],
    external: (id) => installed.has(packageOf(id)) || /^node:|^contexter-store-generated-/.test(id),
    resolve: { mainFields: ['module', 'main'] },
    platform: 'neutral',
    optimization: { inlineConst: { mode: 'all' } },
    treeshake: {
      moduleSideEffects: (id, isExternal) => !isExternal && !id.includes('micromark-extension-math'),
    },
    transform: {
      target: 'node20',
      define: { PACKAGE_VERSION: JSON.stringify(version) },
    },
    output: { dir: 'dist', format: 'esm', sourcemap: true, chunkFileNames: '[name]-[hash].js', ...output },
  })
// Ingestion is apart from the store, so that none of it reaches an app that only connects.
const groups = [
  {
    name: 'store',
    tags: ['$initial'],
    test: /src[\\/](?:(?:selectors|lazy|store|api(?!.gitOf|.history))[\\/]|links[\\/](?:url|navRules)|util[\\/](?!glob)|editing[\\/](?:trace|runTransaction|writeError)|search[\\/](?:request|types)|query[\\/])/,
  },
  {
    name: 'ingest',
    tags: ['$initial'],
    test: /src[\\/](?:folder.(?!inBrowser|inNode|fromFiles|memory)|ingest.(?!node|links|sources|remote)|schemas.(?:jsonSchema|toJson)|formats.(?!stylesheets|page.(?!index|frontMatter)))/,
  },
]
await bundle(
  {
    ...Object.fromEntries(entries),
    cli: './src/cli/main.ts',
    indexInBrowser: './src/entries/indexInBrowser.ts',
    nextContent: './src/adapters/next/content.ts',
    markdownComponents: './src/react/markdownComponents.ts',
    nextGetStore: './src/adapters/next/getStore.ts',
    nextProvider: './src/adapters/next/provider.ts',
    nextProviderElsewhere: './src/adapters/next/providerElsewhere.ts',
    nextClient: './src/adapters/next/client.ts',
    viteRuntime: './src/adapters/vite/runtime.ts',
  },
  {
    banner: ({ name }) => (['react', 'tree', 'nextClient'].includes(name) ? "'use client'" : ''),
    codeSplitting: { groups },
  },
)
// Next splits a file of nothing but re-exports, so that a route gets only what it imports.
fs.writeFileSync(
  'dist/nextServer.js',
  "export { Content } from './nextContent.js'\nexport { getStore } from './nextGetStore.js'\nexport { markdownComponents } from './markdownComponents.js'\n",
)
// A thread shares no state, and starts sooner without the store.
await bundle({ parseWorker: './src/ingest/node/parseWorker.ts' })
await build({
  input: { gitObjects: './src/browser/git/objects.ts' },
  plugins: [noteBundled],
  platform: 'browser',
  transform: { inject: { Buffer: ['buffer', 'Buffer'] }, define: { global: 'globalThis' } },
  output: { dir: 'dist', format: 'esm', minify: true },
})
const licenceOf = (folder) => {
  const name = fs.readdirSync(folder).find((one) => /^licen[cs]e/i.test(one))
  const text = name
    ? fs.readFileSync(`${folder}/${name}`, 'utf8')
    : JSON.parse(fs.readFileSync(`${folder}/package.json`)).license
  return `# ${folder.split('/node_modules/').at(-1)}\n\n${text.trim()}\n`
}
fs.writeFileSync('dist/THIRD-PARTY-LICENSES.md', [...bundled].sort().map(licenceOf).join('\n'))
fs.copyFileSync('src/site/style.css', 'dist/style.css')
fs.copyFileSync('src/tree/tree.css', 'dist/tree.css')
packStarters()
fs.chmodSync('dist/cli.js', 0o755)
runTool('vite/bin/vite.js', 'build', 'examples/react-tree', '--logLevel', 'warn')
