// Runs the tests (arguments go to Vitest), and ends with one plain line that counts them.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { succeeds } from './run.js'

const report = path.join(os.tmpdir(), `contexter-store-tests-${process.pid}.json`)
const reporters = ['--reporter=default', '--reporter=json', `--outputFile=${report}`]
const passed = succeeds(
  process.execPath,
  'node_modules/vitest/vitest.mjs',
  'run',
  ...reporters,
  ...process.argv.slice(2),
)
if (fs.existsSync(report)) {
  const { numPassedTests, numFailedTests } = JSON.parse(fs.readFileSync(report, 'utf8'))
  fs.rmSync(report)
  console.log(`${numPassedTests} passed, ${numFailedTests} failed`)
}
process.exitCode = passed ? 0 : 1
