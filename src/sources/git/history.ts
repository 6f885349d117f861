import { toNfc } from '../../util/paths.js'
import type { GitInfo } from '../../store/types.js'
import type { GitCommand } from './command.js'

interface Span {
  readonly first: number
  readonly last: number
  /** It may have been renamed from an older file, but the contents needed to detect that are missing. */
  readonly isUncertain: boolean
}

const NO_HISTORY =
  'git could not read the history, so files have no git dates. In a partial clone, clone again without --filter.'
const NO_CONTENTS =
  'This is a partial clone, so files that may have been renamed have no "created" date. Clone again without --filter.'

function join(spans: Map<string, Span>, name: string, span: Span): void {
  const { first, last, isUncertain } = spans.get(name) ?? span
  spans.set(name, {
    first: Math.min(first, span.first),
    last: Math.max(last, span.last),
    isUncertain: isUncertain || span.isUncertain,
  })
}

/** The times of each file in a log, by its newest name. `older` has those of the commits before it. */
function spansIn(
  fields: readonly string[],
  hasContents: boolean,
  older?: Map<string, Span>,
): Map<string, Span> {
  const spans = new Map<string, Span>()
  /** What an older name is called today. Undefined for a file that another has replaced. */
  const renamed = new Map<string, string | undefined>()
  const nameToday = (name: string): string | undefined => (renamed.has(name) ? renamed.get(name) : name)
  let commit = { time: 0, added: [] as string[], deletes: false }
  function endCommit(): void {
    const { time, added, deletes } = commit
    if (deletes && !hasContents)
      for (const name of added) join(spans, name, { first: time, last: time, isUncertain: true })
  }
  for (let i = 0; i < fields.length - 1;) {
    const mark = fields[i++]!.trimStart()
    if (mark[0] === '\x01') {
      endCommit()
      commit = { time: Number(mark.slice(1)) * 1000, added: [], deletes: false }
    }
    if (!/^[A-Z]/.test(mark)) continue
    const from = /^R\d/.test(mark) ? toNfc(fields[i++]!) : undefined
    const name = toNfc(fields[i++]!)
    const today = nameToday(name)
    if (from !== undefined) renamed.set(name, undefined).set(from, today)
    if (/^D+$/.test(mark)) commit.deletes = true
    else if (today) join(spans, today, { first: commit.time, last: commit.time, isUncertain: false })
    if (today && mark === 'A') commit.added.push(today)
  }
  endCommit()
  for (const [name, span] of older ?? []) if (nameToday(name)) join(spans, nameToday(name)!, span)
  return spans
}

/** When each file of one repository was first and last committed. Names start at its top. */
export class GitHistory {
  #head: string | undefined
  /** Undefined if the log could not be read. */
  #spans: Map<string, Span> | undefined

  /** Reads only the commits that are new, where it can. */
  async update(command: GitCommand, head: string): Promise<void> {
    if (head === this.#head) return
    const older = this.#spans && (await command.continues(this.#head!, head)) ? this.#spans : undefined
    const range = older ? `${this.#head}..${head}` : head
    // A partial clone lacks the contents needed to detect a rename with edits, and may lack the old trees too.
    this.#spans = await command
      .log(range, 'similar')
      .then((fields) => spansIn(fields, true, older))
      .catch(async () => spansIn(await command.log(range, 'identical'), false, older))
      .catch(() => undefined)
    this.#head = head
  }

  datesOf(name: string): Omit<GitInfo, 'status'> | undefined {
    const span = this.#spans?.get(name)
    const toIso = (time: number): string => new Date(time).toISOString()
    return span && { ...(!span.isUncertain && { created: toIso(span.first) }), updated: toIso(span.last) }
  }

  /** Explains why some files below this prefix have no date. */
  warningFor(prefix: string): string | undefined {
    if (!this.#spans) return NO_HISTORY
    for (const [name, { isUncertain }] of this.#spans)
      if (isUncertain && name.startsWith(prefix)) return NO_CONTENTS
    return undefined
  }
}
