import fs from 'node:fs'
import { defineConfig } from 'vitest/config'

/** These drive a browser, install packages, or run the compiler. */
const SLOW = /support\/(?:browser|navigator|packed|reactChecks)\.js|from 'typescript'|\/surface\.js/
const files = fs
  .readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
const project = (name, isSlow) => ({
  extends: true,
  test: { name, include: files.filter((file) => SLOW.test(fs.readFileSync(file, 'utf8')) === isSlow) },
})

export default defineConfig({
  test: {
    projects: [project('quick', false), project('slow', true)],
    // One per core. The tests mostly wait for other processes, and must pass on a busy machine anyway.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    // The tests import the built package by its public name, and Node runs it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
})
