// Checks the source and the examples. The sites get their generated types first.
import { run, runTool } from './run.js'

const tsc = (...args) => runTool('typescript/bin/tsc', ...args)

tsc('--noEmit')
tsc('-p', 'examples/react-tree')
for (const site of ['examples/blog', 'examples/docs']) {
  const paths = ['--config', `${site}/contexter.config.ts`, '--out', `${site}/src/contexter-env.d.ts`]
  run(process.execPath, 'dist/cli.js', 'types', ...paths)
  tsc('-p', site)
}
