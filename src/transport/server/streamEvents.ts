import type { ServerResponse } from 'node:http'
import { changedPaths } from '../../store/journal.js'
import { parentOf } from '../../store/paths.js'
import { recordIn } from '../../store/state.js'
import type { Patch, WireRecord } from '../wire.js'
import type { Outgoing } from './outgoing.js'
import { snapshotOf, statusOf } from './toSnapshot.js'
import { toWireOrError } from './toWire.js'

const HEARTBEAT_MS = 15_000
const RECORD_FIELDS = ['path', 'stats', 'error'] as const

/**
 * Sends one snapshot, then what changed. Nothing is queued: while a client does not read, nothing is written,
 * and when it reads again it gets the difference from the last state that it was sent.
 * Returns a function that sends at once, if anything is new.
 */
export function streamEvents(
  outgoing: Outgoing,
  response: ServerResponse,
  refreshes: () => number,
): () => void {
  let sent = outgoing.state()
  let sentRefreshes = refreshes()
  let isBlocked = false

  function write(text: string): void {
    if (response.writableEnded || response.destroyed) return
    isBlocked = !response.write(text)
    // Express's compression middleware holds output back until it is told to flush.
    ;(response as { flush?(): void }).flush?.()
    if (sent.status === 'closed' || sent.status === 'failed') response.end()
  }

  function flush(): void {
    if (isBlocked) return
    const [before, after] = [sent, outgoing.state()]
    const records: WireRecord[] = []
    const removed: string[] = []
    const moved: [string, string][] = []
    for (const path of changedPaths(before.files, after.files)) {
      const old = recordIn(before, path)
      const record = recordIn(after, path)
      if (old && record && RECORD_FIELDS.every((field) => old[field] === record[field])) continue // only its ui
      const from = record && outgoing.originOf(record)
      if (from) moved.push([from, path])
      if (record && outgoing.needsSending(record)) records.push(toWireOrError(outgoing, record))
      else if (old) removed.push(path)
    }
    const isNews =
      before.status !== after.status || before.progress !== after.progress || sentRefreshes !== refreshes()
    sent = after
    sentRefreshes = refreshes()
    if (!isNews && records.length + removed.length === 0) return
    const patch: Patch = {
      ...statusOf(outgoing),
      records,
      removed,
      moved: onlySent(moved, records),
      refreshes: sentRefreshes,
    }
    write(`data: ${JSON.stringify(patch)}\n\n`)
  }

  const unsubscribe = outgoing.subscribe(flush)
  const heartbeat = setInterval(() => isBlocked || write(':\n\n'), HEARTBEAT_MS).unref()
  response.on('drain', () => {
    isBlocked = false
    flush()
  })
  response.on('close', () => {
    unsubscribe()
    clearInterval(heartbeat)
  })
  response.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8', 'x-accel-buffering': 'no' })
  write(`data: ${JSON.stringify({ ...snapshotOf(outgoing, toWireOrError), refreshes: sentRefreshes })}\n\n`)
  return flush
}

/** The moves of the records that are sent, and of the folders above them. */
function onlySent(moved: [string, string][], records: readonly WireRecord[]): [string, string][] {
  const sent = new Set<string>()
  for (let { path } of moved.length > 0 ? records : []) {
    for (; path !== '/' && !sent.has(path); path = parentOf(path)) sent.add(path)
  }
  return moved.filter(([, to]) => sent.has(to))
}
