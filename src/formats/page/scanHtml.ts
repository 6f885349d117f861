import { Tokenizer } from 'htmlparser2'

export interface Attribute {
  value: string
  /** The whole of `name="value"`. */
  readonly start: number
  end: number
}

export interface Tag {
  readonly name: string
  readonly nameEnd: number
  readonly attributes: Map<string, Attribute>
}

export interface Visitor {
  open?(tag: Tag): void
  close?(name: string): void
  text?(text: string): void
  comment?(text: string): void
}

const ignore = (): void => {}

/** Reads tags as they come. A parser would keep a stack, and search it for every tag that was left open. */
export function scanHtml(
  html: string,
  { open = ignore, close = ignore, text = ignore, comment = ignore }: Visitor,
): void {
  let tag: Tag
  let attribute: Attribute
  const tokenizer = new Tokenizer(
    {},
    {
      onopentagname: (start, end) =>
        (tag = { name: html.slice(start, end).toLowerCase(), nameEnd: end, attributes: new Map() }),
      onattribname(start, end) {
        const name = html.slice(start, end).toLowerCase()
        attribute = { value: '', start, end }
        if (!tag.attributes.has(name)) tag.attributes.set(name, attribute)
      },
      onattribdata: (start, end) => (attribute.value += html.slice(start, end)),
      onattribentity: (code) => (attribute.value += String.fromCodePoint(code)),
      onattribend: (_quote, end) => (attribute.end = end),
      onopentagend: () => open(tag),
      onselfclosingtag() {
        open(tag)
        // HTML ignores the slash, except on these.
        if (tag.name === 'svg' || tag.name === 'math') close(tag.name)
      },
      onclosetag: (start, end) => close(html.slice(start, end).toLowerCase()),
      ontext: (start, end) => text(html.slice(start, end)),
      ontextentity: (code) => text(String.fromCodePoint(code)),
      oncomment: (start, end, offset) => comment(html.slice(start, end - offset)),
      oncdata: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  )
  tokenizer.write(html)
  tokenizer.end()
}
