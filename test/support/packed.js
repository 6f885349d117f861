import fs from 'node:fs'
import { expect } from 'vitest'
import manifest from '../../package.json'
import { write } from './folders.js'
import { PROJECT, start } from './processes.js'

// Vite and Next would take a test runner's mode for their own.
const { NODE_ENV: _mode, ...inherited } = process.env
// A larger young generation saves the compilers much of their garbage collection.
const NODE_OPTIONS = `${inherited.NODE_OPTIONS ?? ''} --max-semi-space-size=64`
export const cleanEnv = { ...inherited, NODE_OPTIONS, NO_COLOR: '1', NEXT_TELEMETRY_DISABLED: '1' }

export const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund']

/** Runs a command that must succeed, and gives what it printed. */
export async function run(cwd, command, ...args) {
  const { status, stdout, stderr } = await start(command, args, { cwd, env: cleanEnv }).done
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

/** Packs the built package into a folder, and gives the tarball. Packing in place would rebuild `dist` under the other tests. */
export async function pack(base) {
  for (const name of manifest.files)
    fs.cpSync(`${PROJECT}/${name}`, `${base}/source/${name}`, { recursive: true })
  write(base, { 'source/package.json': JSON.stringify({ ...manifest, scripts: {} }) })
  await run(base, 'npm', 'pack', './source')
  return `${base}/contexter-store-${manifest.version}.tgz`
}
