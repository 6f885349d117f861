import { parse } from 'smol-toml'
import type { Keys } from '../../editing/trace.js'
import type { Key } from '../edit/change.js'
import { DOUBLE_QUOTED, type FlowScanner, type Grammar, type Syntax } from '../edit/flowSyntax.js'
import { lineEnd, lineStart, type Region } from '../edit/lines.js'
import { ensureRoomFor } from '../heap.js'

const QUOTED = String.raw`${DOUBLE_QUOTED}|'[^']*'`
const NAME = String.raw`${QUOTED}|[^\s.=[\]{},#"']+`
const KEY = String.raw`(?:${NAME})(?:[ \t]*\.[ \t]*(?:${NAME}))*`
const NAMES = new RegExp(NAME, 'g')
const STATEMENT = new RegExp(String.raw`(\[{0,2})([ \t]*)(${KEY})[ \t]*=?[ \t]*`, 'y')

const nameOf = (written: string): string =>
  written.includes('\\')
    ? Object.keys(parse(`${written}=0`))[0]!
    : /^["']/.test(written)
      ? written.slice(1, -1)
      : written

const namesIn = (key: string): string[] => (/^[\w-]+$/.test(key) ? [key] : key.match(NAMES)!.map(nameOf))

/** Joins the names of a dotted key in an inline table, such as `{ a.b = 1 }`. */
export const DOT = '\0'

export const TOML: Grammar = {
  comment: '#.*',
  scalar: String.raw`"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"{3,5}|'''[^]*?'{3,5}|${QUOTED}|[^\s=[\]{},#"']+(?: \d\d:[^\s=[\]{},#]+)?`,
  key: KEY,
  nameOf: (key) => namesIn(key).join(DOT),
}

/** A header, or a `key = value`, with its whole lines. */
export interface Statement {
  readonly index: number
  readonly keys: Keys
  /** How many of the keys its header gives. */
  readonly section: number
  readonly start: number
  readonly end: number
  /** Where its key is written. */
  readonly keyStart: number
  readonly keyEnd: number
  readonly value?: Syntax | undefined
}

export function statementsOf(scanner: FlowScanner): Statement[] {
  const { text } = scanner
  ensureRoomFor(text, { '\n': 400 })
  const statements: Statement[] = []
  /** The length of each list of tables so far. */
  const lengths = new Map<string, number>()
  let section: Keys = []
  function resolve(names: readonly string[], isList: boolean): Keys {
    const keys: Key[] = []
    for (const [i, name] of names.entries()) {
      const id = [...keys, name].join(DOT)
      if (isList && i === names.length - 1) lengths.set(id, (lengths.get(id) ?? 0) + 1)
      keys.push(name, ...(lengths.has(id) ? [lengths.get(id)! - 1] : []))
    }
    return keys
  }
  for (let at = scanner.skipGap(0); at < text.length; at = scanner.skipGap(statements.at(-1)!.end)) {
    STATEMENT.lastIndex = at
    const [all, brackets, space, key] = STATEMENT.exec(text)! as string[] as [string, string, string, string]
    const keyStart = at + brackets.length + space.length
    const value = brackets ? undefined : scanner.valueAt(at + all.length)
    if (brackets) section = resolve(namesIn(key), brackets === '[[')
    statements.push({
      index: statements.length,
      keys: brackets ? section : section.concat(namesIn(key)),
      section: section.length,
      start: lineStart(text, at),
      end: lineEnd(text, value?.end ?? at) + 1,
      keyStart,
      keyEnd: keyStart + key.length,
      value,
    })
  }
  return statements
}

/** Where a statement has the key of this depth written, if it does. */
export function keyRegion(
  text: string,
  { keys, section, value, keyStart, keyEnd }: Statement,
  depth: number,
): Region | undefined {
  const first = value ? section : 0
  if (depth < first) return undefined
  const index = keys.slice(first, depth).filter((key) => typeof key === 'string').length
  const name = [...text.slice(keyStart, keyEnd).matchAll(NAMES)][index]!
  return [keyStart + name.index, keyStart + name.index + name[0].length]
}
