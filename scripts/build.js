// Compiles the library, then builds the navigator against it.
import fs from 'node:fs'
import { runTool } from './run.js'

fs.rmSync('dist', { recursive: true, force: true })
runTool('typescript/bin/tsc')
fs.chmodSync('dist/cli/main.js', 0o755)
runTool('vite/bin/vite.js', 'build', 'examples/react-tree', '--logLevel', 'warn')
