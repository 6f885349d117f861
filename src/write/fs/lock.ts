import { codeOf, Fault } from '../../formats/fault.js'
import { isWindows } from '../../util/paths.js'
import { pause, quietly } from '../../util/eventually.js'
import { isOwnName, isRunning, ownerName } from './owner.js'
import type { Fs } from './types.js'

const TOUCH_MS = 500
/** Its owner keeps touching a lock. How old it must be to count as abandoned depends on what else is known. */
const ABANDONED_MS = { yes: Infinity, probably: 600_000, unknown: 10_000, no: -1, unnamed: 2000 }

/** The owner names in the locks that this process holds. */
const held = new Set<string>()

/** Undefined if the lock has gone. */
function inspect(fs: Fs, lock: string): { isAbandoned: boolean; isOwnerKnown: boolean } | undefined {
  try {
    const owner = fs.readFileSync(lock, 'utf8')
    const own = isOwnName(owner) && (held.has(owner) ? 'yes' : 'no')
    const running = own || (owner === '' ? 'unnamed' : isRunning(owner))
    return {
      isAbandoned: Math.abs(Date.now() - fs.statSync(lock).mtimeMs) > ABANDONED_MS[running],
      isOwnerKnown: running !== 'unknown' && running !== 'unnamed',
    }
  } catch {
    return undefined
  }
}

/** Returns the function that gives the lock back, or undefined if someone else has it. */
function take(fs: Fs, lock: string): (() => void) | undefined {
  let fd: number
  try {
    fd = fs.openSync(lock, 'wx')
  } catch (thrown) {
    // Windows gives EPERM for a lock that is being removed.
    const isGoing = isWindows && codeOf(thrown) === 'EPERM'
    if (codeOf(thrown) === 'EEXIST' || isGoing) return undefined
    throw thrown
  }
  const owner = ownerName()
  held.add(owner)
  // On a full disk it stays empty, and is a lock all the same.
  quietly(() => fs.writeSync(fd, owner))
  quietly(() => fs.closeSync(fd))
  const touching = setInterval(() => quietly(() => fs.utimesSync(lock, new Date(), new Date())), TOUCH_MS)
  return () => {
    clearInterval(touching)
    held.delete(owner)
    // After a long stall, the lock may be another's.
    quietly(() => owner.startsWith(fs.readFileSync(lock, 'utf8')) && fs.unlinkSync(lock))
  }
}

/**
 * Takes a second lock, so that if two processes find the lock abandoned, the second does not remove the first's new
 * one.
 */
function breakIfAbandoned(fs: Fs, lock: string): void {
  if (!inspect(fs, lock)?.isAbandoned) return
  const guard = `${lock}2`
  const release = take(fs, guard)
  if (!release) return void (inspect(fs, guard)?.isAbandoned && fs.rmSync(guard, { force: true }))
  try {
    if (inspect(fs, lock)?.isAbandoned) fs.unlinkSync(lock)
  } finally {
    release()
  }
}

const shortPause = (): Promise<void> => pause(1 + Math.random() * 4)

/** Waits `waitMs` for a lock, and beyond that for as long as it takes to tell whether its owner has died. */
export async function takeLock(fs: Fs, lock: string, waitMs: number): Promise<() => void> {
  for (const start = Date.now(); ; await shortPause()) {
    const release = take(fs, lock)
    if (release) return release
    const found = inspect(fs, lock)
    const limit = found?.isOwnerKnown && !found.isAbandoned ? waitMs : waitMs + ABANDONED_MS.unknown
    if (Date.now() - start > limit) throw new Fault('EBUSY', 'another process keeps its folder locked.')
    breakIfAbandoned(fs, lock)
  }
}

/** Removes a lock whose owner has died. */
export async function sweepLock(fs: Fs, lock: string): Promise<void> {
  const deadline = Date.now() + ABANDONED_MS.unnamed + TOUCH_MS
  for (const file of [`${lock}2`, lock]) {
    // A living owner writes its name at once.
    while (
      quietly(() => fs.statSync(file).size) === 0 &&
      !inspect(fs, file)?.isAbandoned &&
      Date.now() < deadline
    )
      await shortPause()
    if (file === lock) breakIfAbandoned(fs, lock)
    else if (inspect(fs, file)?.isAbandoned) fs.rmSync(file, { force: true })
  }
}
