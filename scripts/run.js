import { spawnSync } from 'node:child_process'

export const succeeds = (command, ...args) =>
  spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32' && command === 'npm' })
    .status === 0

/** Runs a command, and ends this process if it fails. */
export function run(command, ...args) {
  if (!succeeds(command, ...args)) process.exit(1)
}

export const runTool = (file, ...args) => run(process.execPath, `node_modules/${file}`, ...args)
