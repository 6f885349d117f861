import fs from 'node:fs'
import os from 'node:os'
import { defineConfig } from 'vitest/config'

/** These drive a browser, install packages, or run the compiler. */
const SLOW =
  /support\/(?:browser|navigator|packed|reactChecks|starters)\.js|\.\/support\.js|from 'typescript'|\/compile\.js|\/surface\.js/
/** These fill the heap, start many processes, or make thousands of changes. */
const LONG =
  /\/(?:heap|memory|limits|bursts|closing|cache|git|calls|largeFiles|migrations|model|crashes|isolation|folders|docs|edits)\.test\.js$/
const isSlow = (file) => LONG.test(file) || SLOW.test(fs.readFileSync(file, 'utf8'))
const files = fs
  .readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
const project = (name, include) => ({ extends: true, test: { name, include } })

export default defineConfig({
  test: {
    projects: [
      project(
        'quick',
        files.filter((file) => !isSlow(file)),
      ),
      project('slow', files.filter(isSlow)),
    ],
    globalSetup: 'test/support/temporaryRoot.js',
    // More than the cores, as the tests often wait for other processes. They must pass on a busy machine anyway.
    maxWorkers: Math.ceil(os.availableParallelism() * 1.5),
    testTimeout: 60_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    // The tests import the built package by its public name, and Node runs it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
})
