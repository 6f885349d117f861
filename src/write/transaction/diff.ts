import { structuredPatch } from 'diff'

/** What happens to one file: it moves to `to`, its bytes change, or both. It is new without `before`, and gone without `after`. */
export interface FileDiff {
  readonly path: string
  readonly mode: number
  readonly to?: string
  readonly before?: Uint8Array | undefined
  readonly after?: Uint8Array | undefined
}

/** Finding the shortest diff takes quadratic time. Beyond this many changed lines, the whole text is replaced. */
const MAX_CHANGED_LINES = 2000
const NO_LINE_END = '\\ No newline at end of file'

// eslint-disable-next-line no-control-regex
const NEEDS_QUOTES = /["\\\x00-\x1f]/g

/** A path as git spells it. */
function quote(path: string): string {
  const escaped = path.replace(NEEDS_QUOTES, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`)
  return escaped === path ? path : `"${escaped}"`
}

const gitMode = (mode: number): string =>
  (mode & 0o170000) === 0o120000 ? '120000' : mode & 0o100 ? '100755' : '100644'

/** With its line ends and its byte order mark. Undefined unless it is UTF-8. */
function textOf(bytes: Uint8Array = new Uint8Array()): string | undefined {
  try {
    return bytes.includes(0)
      ? undefined
      : new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    return undefined
  }
}

function wholeText(sign: string, text: string): { range: string; lines: string[] } {
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n')
  return {
    range: `${sign}${Math.min(1, lines.length)},${lines.length}`,
    lines: lines.map((line) => sign + line).concat(text === '' || text.endsWith('\n') ? [] : NO_LINE_END),
  }
}

function hunksOf(before: string, after: string): string[] {
  const options = { context: 3, maxEditLength: MAX_CHANGED_LINES }
  const patch = before && after ? structuredPatch('', '', before, after, '', '', options) : undefined
  if (patch)
    return patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) =>
      [`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`].concat(lines),
    )
  const [old, fresh] = [wholeText('-', before), wholeText('+', after)]
  return [`@@ ${old.range} ${fresh.range} @@`].concat(old.lines, fresh.lines)
}

/** One file's part of a patch that `git apply` takes. `prefix` is the way to the root, such as `content/`. */
export function printDiff({ path, to, mode, before, after }: FileDiff, prefix = ''): string {
  const [from, target] = [prefix + path.slice(1), prefix + (to ?? path).slice(1)]
  const [a, b] = [quote(`a/${from}`), quote(`b/${target}`)]
  let lines = [`diff --git ${a} ${b}`]
  const [old, fresh] = [textOf(before), textOf(after)]
  const isSame = old === fresh && old !== undefined
  if (to)
    lines.push(
      ...(isSame ? ['similarity index 100%'] : []),
      `rename from ${quote(from)}`,
      `rename to ${quote(target)}`,
    )
  else if (!before || !after) lines.push(`${before ? 'deleted' : 'new'} file mode ${gitMode(mode)}`)
  const [oldName, newName] = [before ? a : '/dev/null', after ? b : '/dev/null']
  // A tab ends a name that has spaces.
  const ended = (name: string): string => (name.includes(' ') ? `${name}\t` : name)
  if (old === undefined || fresh === undefined) lines.push(`Binary files ${oldName} and ${newName} differ`)
  else if (!isSame)
    lines = lines.concat(`--- ${ended(oldName)}`, `+++ ${ended(newName)}`, hunksOf(old, fresh))
  return `${lines.join('\n')}\n`
}
