// Writes the declarations, bundles the library, then builds the navigator against it.
import fs from 'node:fs'
import { build } from 'rolldown'
import { runTool } from './run.js'

const { version, exports } = JSON.parse(fs.readFileSync('package.json', 'utf8'))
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
// Next's provider must import its client half by the file that says 'use client'.
const clientBoundary = {
  name: 'client boundary',
  resolveId: (id) => (id === './client.js' ? { id: './nextClient.js', external: 'absolute' } : null),
}
// Node takes about a millisecond per module, so the source's many small files become a few. Packages stay outside,
// except jsonc-parser: no bundler can follow the `require` in its main file, and Node cannot load its other one.
// And except the @mdit plugins, which run on Node 20, but whose manifests ask for 22.
// And except the parser of formulas in MDX, which would install KaTeX for everyone.
const bundle = (input, output) =>
  build({
    input,
    plugins: [clientBoundary],
    external: /^(?!jsonc-parser|@mdit\/|micromark-|mdast-util-math|devlop)[^./](?!:[\\/])/,
    resolve: { mainFields: ['module'] },
    platform: 'neutral',
    treeshake: {
      moduleSideEffects: (id, isExternal) => !isExternal && !id.includes('micromark-extension-math'),
    },
    transform: { target: 'node20', define: { PACKAGE_VERSION: JSON.stringify(version) } },
    output: { dir: 'dist', format: 'esm', sourcemap: true, chunkFileNames: '[name]-[hash].js', ...output },
  })
// Ingestion is apart from the store, so that none of it reaches an app that only connects.
const groups = [
  {
    name: 'store',
    tags: ['$initial'],
    test: /src[\\/](?:(?:selectors|lazy|store|api)[\\/]|links[\\/]url|util[\\/](?!glob)|editing[\\/](?:trace|runTransaction))/,
  },
  {
    name: 'ingest',
    tags: ['$initial'],
    test: /src[\\/](?:entries.shared|folder.(?!inBrowser|inNode|fromFiles|memory)|ingest.(?!node|links)|formats.(?!stylesheets|page.(?!index|frontMatter)))/,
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
    banner: ({ name }) => (['react', 'nextClient'].includes(name) ? "'use client'" : ''),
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
fs.copyFileSync('node_modules/jsonc-parser/LICENSE.md', 'dist/LICENSE-jsonc-parser.md')
fs.copyFileSync('node_modules/@mdit/plugin-alert/LICENSE', 'dist/LICENSE-mdit-plugins.md')
fs.copyFileSync('node_modules/micromark-extension-math/license', 'dist/LICENSE-micromark-math.md')
fs.copyFileSync('src/site/style.css', 'dist/style.css')
fs.chmodSync('dist/cli.js', 0o755)
runTool('vite/bin/vite.js', 'build', 'examples/react-tree', '--logLevel', 'warn')
