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
// Node takes about half a millisecond per module, so the source's many small files become a few. Packages stay outside.
await build({
  input: {
    ...Object.fromEntries(entries),
    // Otherwise it shares a file with ingestion, parts of which then reach an app that only connects.
    shape: './src/store/shape.ts',
    cli: './src/cli/main.ts',
    parseWorker: './src/ingest/node/parseWorker.ts',
  },
  external: /^[^./](?!:[\\/])/,
  platform: 'neutral',
  transform: { target: 'node20', define: { PACKAGE_VERSION: JSON.stringify(version) } },
  output: {
    banner: ({ name }) => (name === 'react' ? "'use client'" : ''),
    dir: 'dist',
    format: 'esm',
    chunkFileNames: '[name]-[hash].js',
  },
})
fs.chmodSync('dist/cli.js', 0o755)
runTool('vite/bin/vite.js', 'build', 'examples/react-tree', '--logLevel', 'warn')
