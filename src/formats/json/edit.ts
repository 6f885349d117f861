import { FlowEditor, type Dialect } from '../edit/flow.js'
import type { EditInput } from '../edit/input.js'
import { asWholeLines, spliced } from '../edit/lines.js'
import { warnOfLosses } from '../edit/losses.js'
import { isHugeInteger, numberText } from '../edit/numbers.js'
import { planEdit } from '../edit/plan.js'
import { editRows } from '../edit/rows.js'
import { unwritable } from '../fault.js'
import { applySplices } from '../splice.js'
import { commentsIn, jsonLinesSource, jsonSource } from './source.js'

function dialectOf(text: string, isJson5: boolean): Dialect {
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
      if (value instanceof Date) return quote(value.toJSON(), like)
      if (typeof value === 'string' && !isHugeInteger(value, like)) return quote(value, like)
      if (typeof value !== 'number') return String(value)
      if (!isJson5 && !Number.isFinite(value)) throw unwritable(`JSON has no ${value}.`)
      return numberText(value)
    },
  }
}

function editValue({ text, before, after, trace, warn }: EditInput, isJson5: boolean): string {
  const { scanner, node, locate } = jsonSource(text)
  const start = scanner.skipGap(0)
  const plan = planEdit(before, after, trace)
  const value = new FlowEditor(scanner, dialectOf(text, isJson5), locate).edit(plan.root, node)
  const edited = applySplices(text, [[start, node.end, start === text.length ? `${value}\n` : value]])
  warnOfLosses({ text, locate, commentsIn }, plan, edited, warn)
  return edited
}

export const editJson = (input: EditInput): string => editValue(input, false)

export const editJson5 = (input: EditInput): string => editValue(input, true)

export function editJsonLines({ text: whole, before = [], after, trace, warn }: EditInput): string {
  if (!Array.isArray(after)) throw unwritable('A JSON Lines file must hold a list.')
  const sample = whole.trim() ? whole.slice(0, 20_000).replaceAll('\n', '') : '[1,2]'
  const plan = planEdit(before, after, trace)

  return asWholeLines(whole, (text) => {
    const { scanner, regions, nodeAt, locate } = jsonLinesSource(text)
    const editor = new FlowEditor(scanner, { ...dialectOf(sample, false), unit: undefined }, locate)

    const edited = editRows(text, regions, plan.root, text.length, (change, from) => {
      if (from === undefined) return `${editor.print(change)}\n`
      const node = nodeAt(from)
      return spliced(text, regions[from]!, [[node.start, node.end, editor.edit(change, node)]])
    })
    warnOfLosses({ text, locate, commentsIn }, plan, edited, warn)
    return edited
  })
}
