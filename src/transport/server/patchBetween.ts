import { changesBetween } from '../../store/changes.js'
import { isUiOnly } from '../../store/fields.js'
import type { State } from '../../store/state.js'
import { parentOf } from '../../util/paths.js'
import type { Patch, WireRecord } from '../wire.js'
import type { PublicView } from './publicView.js'
import type { Encode } from './toWire.js'

/** What a mirror of `before` needs to become one of `after`. */
export function patchBetween(
  publicView: PublicView,
  before: State,
  after: State,
  encode: Encode,
): Required<Pick<Patch, 'records' | 'removed' | 'moved'>> {
  const records: WireRecord[] = []
  const removed: string[] = []
  const moved: [string, string][] = []
  for (const change of changesBetween(before, after)) {
    if (isUiOnly(change)) continue
    const { path, before: old, after: record } = change
    const from = record && publicView.originOf(record)
    if (from) moved.push([from, path])
    if (record && publicView.needsSending(record)) records.push(encode(publicView, record))
    else if (old) removed.push(path)
  }
  return { records, removed, moved: onlySent(moved, records) }
}

/** The moves of the records that are sent, and of the folders above them. */
function onlySent(moved: [string, string][], records: readonly WireRecord[]): [string, string][] {
  const sent = new Set<string>()
  for (let { path } of moved.length > 0 ? records : []) {
    for (; path !== '/' && !sent.has(path); path = parentOf(path)) sent.add(path)
  }
  return moved.filter(([, to]) => sent.has(to))
}
