import { codeOf, Fault } from '../../formats/fault.js'
import { andThen, attempt, pause, quietly, type Eventually } from '../../store/eventually.js'
import { childOf, isWindows, nameOf, OWN_PREFIX, parentOf } from '../../store/paths.js'
import { versionOf } from '../contents.js'

/** Node's own, or one with its API. */
export type Fs = ReturnType<typeof process.getBuiltinModule<'fs'>>

export type Stats = InstanceType<Fs['Stats']>

/** Its owner keeps touching a lock, so one that is older than this has been abandoned. */
const ABANDONED_MS = 10_000

/** Identifies the process id namespace. Containers may share a host name, but not their process ids. */
function nameHost(): string {
  const [os, fs] = [
    globalThis.process?.getBuiltinModule?.('os'),
    globalThis.process?.getBuiltinModule?.('fs'),
  ]
  const boot = quietly(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8))
  const namespace = quietly(() => fs.readlinkSync('/proc/self/ns/pid'))
  return [os?.hostname() ?? 'browser', boot, namespace].join('').replace(/\W/g, '')
}

const HOST = nameHost()

/** Names this process, and differs each time. */
export const ownerName = (): string =>
  `${HOST}-${globalThis.process?.pid ?? 0}-${Math.random().toString(36).slice(2)}`

/** Whether the process that made a file has ended. For another machine's process, only the file's age can tell. */
export function isAbandoned(fs: Fs, file: string, owner: string, afterMs = ABANDONED_MS): boolean {
  const [host, pid] = owner.split('-')
  try {
    if (host === HOST && Number(pid) > 0) process.kill(Number(pid), 0)
  } catch (thrown) {
    if (codeOf(thrown) === 'ESRCH') return true
  }
  return Math.abs(Date.now() - fs.statSync(file).mtimeMs) > afterMs
}

function take(fs: Fs, lock: string): boolean {
  let fd: number
  try {
    fd = fs.openSync(lock, 'wx')
  } catch (thrown) {
    // Windows gives EPERM for a lock that is being removed.
    if (codeOf(thrown) === 'EEXIST' || (isWindows && codeOf(thrown) === 'EPERM')) return false
    throw thrown
  }
  // On a full disk it stays empty, and is a lock all the same.
  quietly(() => fs.writeSync(fd, ownerName()))
  fs.closeSync(fd)
  return true
}

/**
 * Takes a second lock, so that if two processes find the lock abandoned, the second does not remove the first's new
 * one.
 */
function breakIfAbandoned(fs: Fs, lock: string): void {
  const isLeft = (file: string): unknown =>
    quietly(() => isAbandoned(fs, file, fs.readFileSync(file, 'utf8')))
  if (!isLeft(lock)) return
  const guard = `${lock}2`
  if (!take(fs, guard)) return void (isLeft(guard) && quietly(() => fs.unlinkSync(guard)))
  if (isLeft(lock)) quietly(() => fs.unlinkSync(lock))
  fs.unlinkSync(guard)
}

/** Runs `work` while no other store, in any process, changes this file. */
export async function locked<T>(fs: Fs, file: string, work: () => Eventually<T>): Promise<T> {
  const lock = childOf(
    parentOf(file),
    `${OWN_PREFIX}${versionOf(new TextEncoder().encode(nameOf(file).toLowerCase()))}.lock`,
  )
  for (const start = Date.now(); !take(fs, lock); await pause(1 + Math.random() * 4)) {
    if (Date.now() - start > 3 * ABANDONED_MS) throw new Fault('EBUSY', 'another process keeps it locked.')
    breakIfAbandoned(fs, lock)
  }
  const touching = setInterval(
    () => quietly(() => fs.utimesSync(lock, new Date(), new Date())),
    ABANDONED_MS / 4,
  )
  const release = (): unknown => (clearInterval(touching), quietly(() => fs.unlinkSync(lock)))
  return attempt(
    () => andThen(work(), (result) => (release(), result)),
    (thrown) => (release(), Promise.reject(thrown)),
  )
}
