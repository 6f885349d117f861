#!/usr/bin/env node
import { printable } from '../config/formatProblem.js'
import { toError } from '../util/values.js'
import { packageVersion } from '../util/version.js'
import { HELP, readArguments } from './arguments.js'

const commands = {
  write: () => import('./write.js'),
  check: () => import('./check.js'),
  query: () => import('./query.js'),
  serve: () => import('./serve.js'),
  move: () => import('./move.js'),
  init: () => import('./init.js'),
  types: () => import('./types.js'),
}

async function main(): Promise<number> {
  const { command, dir, paths = [], flags } = readArguments(process.argv.slice(2))
  if (command) return (await commands[command]()).run(dir, flags, paths)
  process.stdout.write(flags.help ? HELP : `${packageVersion()}\n`)
  return 0
}

function printError(thrown: unknown): number {
  console.error(`contexter-store: ${toError(thrown).message.split('\n').map(printable).join('\n')}`)
  return 2
}

// A reader such as `head` may close the pipe early, which is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? undefined : printError(error)),
)
process.stderr.on('error', () => {})

void main()
  .catch(printError)
  .then((status) => (process.exitCode = status))
