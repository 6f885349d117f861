import { parse as parseJson5, type AnyNode } from '@humanwhocodes/momoa'
import { parseTree, type Node } from 'jsonc-parser'
import type { Untyped } from '../../store/types.js'
import { isSameData } from '../../store/values.js'
import {
  editFlow,
  isHugeInteger,
  numberText,
  printFlow,
  scalarsOf,
  type Dialect,
  type Item,
  type Syntax,
} from '../edit/flow.js'
import { asWholeLines, rearrange, type Region } from '../edit/lines.js'
import { matchItems } from '../edit/match.js'
import { movedSpelling, type Spelling } from '../edit/spellings.js'
import { unwritable } from '../fault.js'
import { applySplices } from '../splice.js'

function fromJson({ offset, length, type, children }: Node): Syntax {
  const toItem = (child: Node): Item => {
    const [key, value] = type === 'object' ? child.children! : [undefined, child]
    return {
      start: child.offset,
      value: fromJson(value!),
      ...(key && { key: { name: key.value, end: key.offset + key.length } }),
    }
  }
  return { start: offset, end: offset + length, items: children?.map(toItem) }
}

function fromJson5(node: AnyNode): Syntax {
  const toItem = ({ name, value }: Untyped): Item => ({
    start: (name ?? value).loc.start.offset,
    value: fromJson5(value),
    ...(name && { key: { name: name.value ?? name.name, end: name.loc.end.offset } }),
  })
  const items = node.type === 'Object' ? node.members : node.type === 'Array' ? node.elements : undefined
  return { start: node.loc.start.offset, end: node.loc.end.offset, items: items?.map(toItem) }
}

function dialectOf(text: string, isJson5: boolean, spelling: Spelling): Dialect {
  const bare = text.slice(0, 20_000).replace(/"(?:[^"\\\n]|\\.)*"/g, '""')
  const isTight = /[:,]\S/.test(bare) && !/[:,]\s+\S/.test(bare)
  const unit =
    /^([ \t]+)\S/m.exec(bare)?.[1] ?? (/^\s*(?:\{\s*\}|\[\s*\])?\s*$/.test(text) ? '  ' : undefined)
  const usualQuote = isJson5 && bare.includes("'") ? "'" : '"'
  function quote(value: string, like: string): string {
    const json = JSON.stringify(value)
    const isSingle = (/^["']/.exec(like)?.[0] ?? usualQuote) === "'"
    return isSingle
      ? `'${json.slice(1, -1).replace(/\\.|'/g, (one) => (one === "'" ? "\\'" : one === '\\"' ? '"' : one))}'`
      : json
  }
  return {
    colon: isTight ? ':' : ': ',
    space: isTight ? '' : ' ',
    padding: /\{ \S/.test(bare) ? ' ' : '',
    unit,
    key: (key, like) =>
      isJson5 && /^[a-z_$][\w$]*$/i.test(key) && !/^["']/.test(like) ? key : quote(key, like),
    scalar(value, like) {
      const moved = spelling(value, like)
      if (moved) return moved
      if (typeof value === 'string' && !isHugeInteger(value, like)) return quote(value, like)
      if (typeof value !== 'number') return String(value)
      if (!isJson5 && !Number.isFinite(value)) throw unwritable(`JSON has no ${value}.`)
      return numberText(value)
    },
  }
}

function editWith(
  text: string,
  root: Syntax | undefined,
  before: unknown,
  after: unknown,
  dialect: Dialect,
): string {
  if (!root) return `${text}${printFlow(after, dialect, '', '')}\n`
  return applySplices(text, [[root.start, root.end, editFlow(text, root, before, after, dialect)]])
}

const syntaxOf = (text: string): Syntax | undefined => {
  const tree = parseTree(text, [], { allowTrailingComma: true })
  return tree && fromJson(tree)
}

function editRoot(
  text: string,
  root: Syntax | undefined,
  before: unknown,
  after: unknown,
  isJson5: boolean,
): string {
  const spelling = movedSpelling(before, after, () => scalarsOf(text, root))
  return editWith(text, root, before, after, dialectOf(text, isJson5, spelling))
}

export const editJson = (text: string, before: unknown, after: unknown): string =>
  editRoot(text, syntaxOf(text), before, after, false)

export function editJson5(text: string, before: unknown, after: unknown): string {
  // This parser refuses `-.5`. Only places are taken from it, so a digit can stand in for the sign.
  const digestible = text.replace(/(?<=[\s:,[])[-+](?=\.\d)/g, '0')
  const root = text === '' ? undefined : fromJson5(parseJson5(digestible, { mode: 'json5' }).body)
  return editRoot(text, root, before, after, true)
}

export async function editJsonLines(whole: string, before: unknown[] = [], after: unknown): Promise<string> {
  if (!Array.isArray(after)) throw unwritable('JSON Lines hold a list.')

  const spelling = movedSpelling(before, after, () =>
    whole.split('\n').flatMap((line) => scalarsOf(line, syntaxOf(line))),
  )
  const dialect = {
    ...dialectOf(whole.trim() ? whole.replaceAll('\n', '') : '[1,2]', false, spelling),
    unit: undefined,
  }
  return asWholeLines(whole, (text) => {
    const regions = [...text.matchAll(/[^\n]*\n/g)]
      .filter(([line]) => !/^\s*(?:\/\*.*\*\/\s*)?(?:\/\/.*)?\s*$/.test(line))
      .map(({ index, 0: line }): Region => [index, index + line.length])
    const chunks = matchItems(before, after).map((from, i) => {
      const line = from === undefined ? '' : text.slice(...regions[from]!)
      return {
        from,
        text:
          line && isSameData(before[from!], after[i])
            ? line
            : editWith(line, syntaxOf(line), before[from!], after[i], dialect),
      }
    })
    return applySplices(text, [
      [regions[0]?.[0] ?? text.length, regions.at(-1)?.[1] ?? text.length, rearrange(text, regions, chunks)],
    ])
  })
}
