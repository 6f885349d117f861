// Teaches MDX's parser the syntax of `formats/page/syntax.ts`. remark-directive would not do: it knows neither
// `::: tip Title` nor `:::tip Title`, and takes the `:b` out of `a:b`.

import { mathFromMarkdown } from 'mdast-util-math'
import { math } from 'micromark-extension-math'
import {
  ATTRIBUTES,
  INLINE_MATH,
  isForHeading,
  readDirective,
  readWikiLink,
  WIKI_LINK,
} from '../../formats/page/syntax.js'
import type { PageOptions } from '../../formats/page/types.js'
import type { Untyped } from '../../util/untyped.js'

/** micromark's character codes, below zero for tabs and line ends. */
type Code = number | null
type Step = (code: Code) => Step | undefined

/** How many characters of the rest of a line a construct takes, and which of them are Markdown. */
type Match = (line: string) => { length: number; inner?: readonly [start: number, end: number] } | undefined

const LONGEST = 2000

/** A micromark construct that is matched by a function of the line. `isEnough` stops the lookahead early. */
function construct(name: string, match: Match, isEnough: (text: string) => boolean): object {
  function tokenize(effects: Untyped, ok: Step, nok: Step): Step {
    let [text, at] = ['', 0]
    let found: ReturnType<Match>
    const lookAhead = (inner: Untyped, done: Step): Step => {
      const read: Step = (code) => {
        const isEnd = code === null || code < -2 || text.length >= LONGEST || (text !== '' && isEnough(text))
        if (isEnd) return (inner.exit(name), done(code))
        text += code < 0 ? ' ' : String.fromCharCode(code)
        inner.consume(code)
        return read
      }
      return (code) => (inner.enter(name), read(code))
    }
    const take: Step = (code) => {
      const [start, end] = found!.inner ?? []
      if (at === end) effects.exit('chunkText')
      if (at === found!.length && end !== undefined && at > end) effects.exit('rest')
      if (at === found!.length) return (effects.exit(name), ok(code))
      // Each character must go into a token that has just been opened.
      if (at === end) effects.enter('rest')
      if (at++ === start) effects.enter('chunkText', { contentType: 'text' })
      effects.consume(code)
      return take
    }
    const decide: Step = (code) => {
      found = match(text)
      if (!found) return nok(code)
      effects.enter(name)
      return take(code)
    }
    return effects.check({ tokenize: lookAhead, partial: true }, decide, nok)
  }
  return { name, tokenize }
}

const by =
  (expression: RegExp, test?: (match: RegExpExecArray, line: string) => unknown): Match =>
  (line) => {
    const match = expression.exec(line)
    return match && (!test || test(match, line)) ? { length: match[0].length } : undefined
  }

const attributes = construct(
  'attributes',
  by(ATTRIBUTES, ([all], line) => isForHeading(all) && line.trimEnd() === all),
  (text) => text.length === 3 && !/^\{[ :#.i]/.test(text),
)
const wikiLink = construct(
  'wikiLink',
  by(
    WIKI_LINK,
    ([all, bang, inside], line) => line[all.length] !== '(' && readWikiLink(bang === '!', inside!),
  ),
  (text) => (text.length === 3 && !/^!?\[\[/.test(text)) || text.slice(-3, -1) === ']]',
)
const inlineTex = construct(
  'inlineTex',
  by(INLINE_MATH),
  (text) => text.length > 3 && /[^\\]\$.$/.test(text.slice(-3)),
)
const directiveLine = construct(
  'directiveLine',
  (line) => {
    const { title, titleStart } = readDirective(line) ?? {}
    return titleStart === undefined || line.length >= LONGEST
      ? undefined
      : { length: line.length, ...(title && { inner: [titleStart, titleStart + title.length] }) }
  },
  (text) => text.length === 3 && text !== ':::',
)

/** Each becomes a node of that type, with its source as `written`. */
const NODES = ['attributes', 'wikiLink', 'inlineTex', 'directiveLine']
const fromMarkdown = {
  enter: Object.fromEntries(
    NODES.map((type) => [
      type,
      function (this: Untyped, token: unknown) {
        this.enter({ type, written: this.sliceSerialize(token), children: [] }, token)
      },
    ]),
  ),
  exit: Object.fromEntries(
    NODES.map((type) => [
      type,
      function (this: Untyped, token: unknown) {
        this.exit(token)
      },
    ]),
  ),
}

/** A remark plugin. */
export function docsSyntax(this: Untyped, options: PageOptions): void {
  const data = this.data()
  const code = (char: string): number => char.charCodeAt(0)
  const text = {
    [code('{')]: attributes,
    ...(options.wikilinks && { [code('[')]: wikiLink, [code('!')]: wikiLink }),
    ...(options.math && { [code('$')]: inlineTex }),
  }
  const own = { text, flow: options.directives ? { [code(':')]: directiveLine } : {} }
  ;(data.micromarkExtensions ??= []).push(
    ...(options.math ? [math({ singleDollarTextMath: false })] : []),
    own,
  )
  ;(data.fromMarkdownExtensions ??= []).push(...(options.math ? [mathFromMarkdown()] : []), fromMarkdown)
}
