// Runs the tests (arguments go to Vitest), and ends with one plain line that counts them.
import { succeeds } from './run.js'

const reporters = ['--reporter=default', '--reporter=./scripts/lastLine.js']
const args = ['node_modules/vitest/vitest.mjs', 'run', ...reporters, ...process.argv.slice(2)]
process.exitCode = succeeds(process.execPath, ...args) ? 0 : 1
