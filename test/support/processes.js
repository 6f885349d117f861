import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import path from 'node:path'
import { onTestFinished } from 'vitest'

export const PROJECT = path.resolve(import.meta.dirname, '../..')
export const CLI = path.join(PROJECT, 'dist/cli.js')

/** Starts a process. Its output gathers in `stdout` and `stderr`; `done` resolves to those and the status. */
export function start(command, args, options = {}) {
  // Extra certificates double the time that Node takes to start. A command that needs the network is given its own `env`.
  const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env
  const child = spawn(command, args, { cwd: PROJECT, env, ...options })
  const running = { child, stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (running[name] += text))
  running.done = once(child, 'close').then(([status]) => ({
    status,
    stdout: running.stdout,
    stderr: running.stderr,
  }))
  return running
}

export function startCli(args, options) {
  const running = start(process.execPath, [CLI, ...args], options)
  onTestFinished(() => running.child.kill())
  return running
}

export const cli = (args, options) => startCli(args, options).done

/** Runs a module in a process of its own, which must end by itself, and gives the JSON that it printed. */
export async function script(source, { before = '', flags = [], cwd = PROJECT } = {}) {
  const node = [process.execPath, ...flags, '--input-type=module', '-e', source]
  const running = start('sh', ['-c', `${before}\nexec "$@"`, 'sh', ...node], { cwd })
  onTestFinished(() => running.child.kill())
  const { status, stdout, stderr } = await running.done
  if (status !== 0) throw new Error(`The script ended with ${status}:\n${stderr}`)
  return JSON.parse(stdout)
}

/** A server on loopback, closed after the test. */
export async function listen(handler, port = 0) {
  const server = createServer(handler)
  await once(server.listen(port, '127.0.0.1'), 'listening')
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  onTestFinished(stop)
  return { server, stop, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` }
}

export const prelude = (dir) => `
  import fs from 'node:fs'
  import { syncBuiltinESMExports } from 'node:module'
  import { setTimeout } from 'node:timers/promises'
  import { load, selectContext, selectErrors, selectNode, watch } from 'contexter-store'
  const dir = ${JSON.stringify(dir)}
  const until = async (holds) => { while (!holds()) await setTimeout(5) }
  const print = (value) => console.log(JSON.stringify(value))
`
