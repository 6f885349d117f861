// The journal's file. Every later release must be able to read each version of it.

import { isAtOrBelow, toRelative } from '../../util/paths.js'
import { versionOf } from '../version.js'
import type { Step } from './steps.js'

const FORMAT = 'contexter-store journal'
const VERSION = 1

export interface JournalContents {
  /** The folder that has the journal, from the root of the store that wrote it. */
  readonly home: string
  /** What the disk's `sign` gave for the journal's folder. */
  readonly signature: string
  readonly steps: readonly Step[]
}

const encode = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value))

export const printJournal = (contents: JournalContents): Uint8Array =>
  encode({ format: FORMAT, version: VERSION, checksum: versionOf(encode(contents)), ...contents })

/** Throws an error whose message ends the sentence "It was not replayed, because …". */
export function parseJournal(bytes: Uint8Array): JournalContents {
  let parsed: JournalContents & { format: unknown; version: unknown; checksum: unknown }
  try {
    parsed = { ...JSON.parse(new TextDecoder().decode(bytes)) }
  } catch (cause) {
    throw new Error('it is damaged', { cause })
  }
  const { format, version, checksum, ...contents } = parsed
  if (format === FORMAT && Number(version) > VERSION)
    throw new Error('a newer version of contexter-store wrote it')
  if (format !== FORMAT || checksum !== versionOf(encode(contents))) throw new Error('it is damaged')
  return contents
}

/** A journal's steps with their paths as seen from another root, in which the journal lies in the folder `foundIn`. */
export function stepsSeenFrom({ home, steps }: JournalContents, foundIn: string): Step[] {
  const base = home === '/' ? foundIn : foundIn.endsWith(home) ? foundIn.slice(0, -home.length) || '/' : ''
  function rebase(path: string): string {
    const rebased = toRelative(`${base}/${path}`)
    if (base && isAtOrBelow(rebased, base) && !rebased.startsWith('/../')) return rebased
    throw new Error('it changes files outside this root')
  }
  return steps.map((step) => ({
    ...step,
    path: rebase(step.path),
    ...('from' in step && { from: rebase(step.from) }),
    ...('staged' in step && { staged: rebase(step.staged) }),
    ...('backup' in step && { backup: rebase(step.backup!) }),
  }))
}
