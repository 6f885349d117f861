import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 60_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    // The tests import the built package by its public name, and Node runs it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
})
