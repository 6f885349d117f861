// Who made a lock or a temporary file, and whether that process is still running.

import { codeOf } from '../../formats/fault.js'
import { quietly } from '../../util/eventually.js'

const [os, nodeFs, threads] = [
  globalThis.process?.getBuiltinModule?.('os'),
  globalThis.process?.getBuiltinModule?.('fs'),
  globalThis.process?.getBuiltinModule?.('worker_threads'),
]

/** Identifies the process id namespace. Containers may share a host name, but not their process ids. */
function nameHost(): string {
  const boot = quietly(() => nodeFs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8))
  const namespace = quietly(() => nodeFs.readlinkSync('/proc/self/ns/pid'))
  return [os?.hostname() ?? 'browser', boot, namespace].join('').replace(/\W/g, '')
}

/** On Linux, when a process started, which tells it from a later one with the same id. `ended` for a zombie. */
function startOf(pid: number): string | undefined {
  const stat = quietly(() => nodeFs.readFileSync(`/proc/${pid}/stat`, 'latin1')) as string | undefined
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ')
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19]
}

const random = (): string => Math.random().toString(36).slice(2, 10)

const HOST = nameHost()
const PID = globalThis.process?.pid ?? 0
/** A thread can be terminated while its process lives on. */
const THREAD = 'thread'
const SELF = [HOST, PID, threads?.isMainThread === false ? THREAD : (startOf(PID) ?? ''), random()].join('-')

/** Names this process, and differs each time. */
export const ownerName = (): string => `${SELF}-${random()}`

export const isOwnName = (owner: string): boolean => owner.startsWith(`${SELF}-`)

/** `probably` where a process has that id, but the system does not say whether it is the same one. */
export function isRunning(owner: string): 'yes' | 'probably' | 'no' | 'unknown' {
  const [host, pid, start] = owner.split('-')
  if (host !== HOST || !(Number(pid) > 0)) return 'unknown'
  try {
    process.kill(Number(pid), 0)
  } catch (thrown) {
    if (codeOf(thrown) === 'ESRCH') return 'no'
  }
  if (start === THREAD) return 'unknown'
  const now = /^\d+$/.test(start ?? '') ? startOf(Number(pid)) : undefined
  return now === undefined ? 'probably' : now === start ? 'yes' : 'no'
}
