import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // One per core. The tests mostly wait for other processes, and must pass on a busy machine anyway.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    // The tests import the built package by its public name, and Node runs it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
})
