import { spawnSync } from 'node:child_process'
import fs from 'node:fs'

export const succeeds = (command, ...args) =>
  spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32' && command === 'npm' })
    .status === 0

/** Runs a command, and ends this process if it fails. */
export function run(command, ...args) {
  if (!succeeds(command, ...args)) process.exit(1)
}

export const runTool = (file, ...args) => run(process.execPath, `node_modules/${file}`, ...args)

/** Installs Debian's packages, where that needs no password. */
export function aptInstall(...names) {
  const canInstall = process.getuid?.() === 0 && fs.existsSync('/usr/bin/apt-get')
  if (canInstall && succeeds('apt-get', 'update', '-qq'))
    succeeds('apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...names)
}
