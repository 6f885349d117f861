import type { MarkdownIt, StateCore, Token } from 'markdown-it'
import xss, { type FilterXSS } from 'xss'
import { dictionary } from '../../../util/values.js'
import { placeOf } from '../../fault.js'
import { mapUrls } from '../html.js'
import type { MarkdownEnv } from './env.js'
import { eachToken } from './lines.js'

const words = (text: string): string[] => text.split(' ')

/** As on GitHub. None of these can hold raw text, which is what lets markup change its meaning between two parsers. */
const VOID = words('br hr img source track wbr')
const SELF_ENDING = words('p li dt dd tr td th thead tbody tfoot caption rt rp')
const PAIRED = words(
  'a abbr audio b bdo blockquote cite code del details dfn div dl em figcaption figure h1 h2 h3 h4 h5 h6 i ins kbd mark ol picture pre q ruby s samp small span strike strong sub summary sup table time tt ul var video',
)
const ANYWHERE = words(
  'abbr align alt aria-describedby aria-hidden aria-label aria-labelledby border cellpadding cellspacing colspan datetime dir headers height id lang media open role rowspan scope span start title type valign value width',
)
const OWN: Record<string, string[]> = {
  a: ['href', 'name'],
  img: ['src', 'srcset', 'loading'],
  source: ['srcset', 'src'],
  track: words('src kind srclang label default'),
  audio: words('src controls loop muted preload'),
  video: words('src poster controls autoplay loop muted playsinline preload'),
  blockquote: ['cite'],
  q: ['cite'],
}
const whiteList = Object.assign(
  dictionary<string[]>(),
  Object.fromEntries(
    [...VOID, ...SELF_ENDING, ...PAIRED].map((name) => [name, [...ANYWHERE, ...(OWN[name] ?? [])]]),
  ),
)

/** Relative, or with a scheme that runs nothing. */
const SAFE_URL = /^(?:https?:|mailto:|tel:|data:image\/(?:png|gif|jpeg|webp)[;,]|[^:]*?(?:[/?#]|$))/i

const DROPPED_FRAME = {
  code: 'HTML',
  message:
    'This <iframe> was left out, as the page is sanitised. Link to its page, use a component in MDX, or set the page option "html" to true.',
}

const isHtml = ({ type }: Token): boolean => type === 'html_block' || type === 'html_inline'

/** A comment that opens inside a block of HTML may hold blank lines, and so reach into the next blocks. */
function withoutLongComments(tokens: readonly Token[]): Token[] {
  const lastCloser = tokens.findLastIndex(({ content }) => content.includes('-->'))
  /** For each element that is open, whether it began outside a comment. */
  const areShown: boolean[] = []
  let isInside = false
  return tokens.filter((token, i) => {
    if (token.nesting === 1) areShown.push(!isInside)
    if (token.nesting !== 0) return token.nesting === 1 ? !isInside : areShown.pop()
    if (isInside) {
      const end = token.content.indexOf('-->')
      if (end < 0) return false
      Object.assign(token, { type: 'html_block', children: null, content: token.content.slice(end + 3) })
    }
    isInside =
      token.type === 'html_block' &&
      i < lastCloser &&
      token.content.lastIndexOf('<!--') > token.content.lastIndexOf('-->')
    return true
  })
}

const CODE = /<(script|style)(?=[\s/>])[^]*?(?:<\/\1\s*>|$)/gi

/** Within a paragraph, a script's tags and its code are tokens of their own. */
function withoutScripts(children: readonly Token[]): Token[] {
  const tagOf = ({ type, content }: Token): string | undefined =>
    type === 'html_inline' ? /^<(\/?(?:script|style))[\s/>]/i.exec(content)?.[1]!.toLowerCase() : undefined
  const lastAt = new Map(children.map((token, i) => [tagOf(token), i]))
  let closer: string | undefined
  return children.filter((token, i) => {
    const tag = tagOf(token)
    if (!closer && tag && (lastAt.get(`/${tag}`) ?? 0) > i) closer = `/${tag}`
    // Emphasis that starts or ends inside the script must stay balanced.
    const isKept = !closer || token.nesting !== 0
    if (tag === closer) closer = undefined
    return isKept
  })
}

/** Filters one page's pieces of HTML in order, and keeps their tags balanced. It is slow to make, so it is reused. */
class PageFilter {
  /** How many elements of each name are open. */
  #open = new Map<string, number>()
  #filter: FilterXSS

  constructor({ utils }: MarkdownIt) {
    this.#filter = new (xss as unknown as typeof import('xss')).FilterXSS({
      whiteList,
      css: false,
      stripIgnoreTag: true,
      onTag: (name, _html, { isClosing }) => {
        const count = this.#open.get(name)
        if (count === 0 && isClosing) return ''
        if (count !== undefined) this.#open.set(name, count + (isClosing ? -1 : 1))
        return undefined
      },
      // What is checked is what the browser gets, as every `&` is escaped again.
      safeAttrValue(_tag, name, written) {
        const value = utils.unescapeAll(written.replaceAll('\\', '\\\\'))
        const isUrl = ['href', 'src', 'srcset', 'poster', 'cite'].includes(name)
        return utils.escapeHtml(
          isUrl ? mapUrls(name, value, (url) => (SAFE_URL.test(url) ? url : '')) : value,
        )
      },
    })
  }

  startPage(): void {
    for (const name of PAIRED) this.#open.set(name, 0)
  }

  process(html: string): string {
    // To a browser, a `<` that no name follows is text.
    return this.#filter.process(html.replace(CODE, '').replace(/<(?![a-z/!?])/gi, '&lt;'))
  }

  /** The end tags of the elements that the page has left open. */
  missingEndTags(): string {
    const closers = [...this.#open].map(([name, count]) => `</${name}>`.repeat(count))
    // An open table would make the browser ignore the others.
    return closers.splice(PAIRED.indexOf('table'), 1).concat(closers).join('')
  }
}

/** Cleans the author's own HTML, and nothing that a plugin makes. Its tags can neither close nor swallow the app's. */
function clean(state: StateCore, filter: PageFilter): void {
  filter.startPage()
  const tokens = (state.tokens = withoutLongComments(state.tokens))
  for (const block of tokens)
    if (block.children?.some(isHtml)) block.children = withoutScripts(block.children)
  eachToken(tokens, (token, line) => {
    if (!isHtml(token)) return
    const frame = token.content.search(/<iframe[\s>]/i)
    if (frame >= 0)
      (state.env as MarkdownEnv).warnings.push({
        ...DROPPED_FRAME,
        line: line + placeOf(token.content, frame).line - 1,
      })
    token.content = filter.process(token.content)
  })
  const content = filter.missingEndTags()
  if (content) tokens.push(Object.assign(new state.Token('html_block', '', 0), { content }))
}

export function sanitize(md: MarkdownIt): void {
  const filter = new PageFilter(md)
  md.core.ruler.after('inline', 'sanitize', (state) => clean(state, filter))
}
