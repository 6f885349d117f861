// The syntax that docs sites add to Markdown. The Markdown and MDX parsers share it, so a page means the same in
// both.

import { wikiUrlOf } from '../../links/resolve.js'
import { splitUrl, withoutPageExtension } from '../../links/url.js'
import type { FileError, PageLink } from '../../store/types.js'
import { anchorMaker } from './anchors.js'
import type { Outline } from './types.js'

/** `{#install}`, `{: #install}`, `{#install .wide}` or `{ id="install" }`. */
export const ATTRIBUTES =
  /^\{:? *(?:(?:[#.][^\s{}]{1,200}|[\w-]+=(?:"[^"{}]*"|'[^'{}]*'|[^\s"'{}]+))(?: +|(?=\})))+\}/

export function idIn(attributes: string): string | undefined {
  const [, short, , long] = /[{: ](?:#([^\s{}]+)|id=(["']?)([^\s"'{}]+)\2)/.exec(attributes) ?? []
  return short ?? long
}

/** Whether braces at a heading's end are its attributes. `{a=1}` alone is more likely a part of its text. */
export const isForHeading = (attributes: string): boolean =>
  Boolean(idIn(attributes)) || /[{: ]\.[a-z_]/i.test(attributes)

/** The inside of MDX's comment at the end of a heading. */
export const idInComment = (comment: string): string | undefined =>
  /^(?: ?#([^\s*]{1,200}) ?|([^\s*]{1,200}))$/.exec(comment)?.slice(1).find(Boolean)

/** The inside of the comment that ends an excerpt. */
export const isExcerptEnd = (comment: string): boolean => /^(?:more|truncate)$/i.test(comment.trim())

/** As in Pandoc, no space is just inside either dollar sign, and no digit follows. So `$5 and $6` is text. */
export const INLINE_MATH = /^\$(?![\s$])((?:\\.|[^\\$\n])+)(?<!\s)\$(?!\d)/

/** GitHub also has $`x`$. */
export const texOf = (betweenDollars: string): string => betweenDollars.replace(/^`(.+)`$/s, '$1').trim()

export interface DirectiveLine {
  /** Undefined for the line that closes one. */
  readonly name: string | undefined
  readonly title: string
  readonly titleStart: number
}

/** `:::tip`, `::: tip Title`, `:::tip[Title]{icon="star"}`, or a bare `:::`. */
export function readDirective(line: string): DirectiveLine | undefined {
  const text = line.trimEnd()
  const [head, name] = /^:{3,}[ \t]*(?:([a-z][\w-]*)[ \t]*|$)/i.exec(text) ?? []
  if (head === undefined) return undefined
  const rest = text.slice(head.length)
  const bare =
    rest.endsWith('}') && rest.includes('{') && /^(?:\[.*\])?$/.test(rest.slice(0, rest.lastIndexOf('{')))
      ? rest.slice(0, rest.lastIndexOf('{'))
      : rest
  const isBracketed = bare.startsWith('[') && bare.endsWith(']')
  return {
    name,
    title: isBracketed ? bare.slice(1, -1) : bare,
    titleStart: head.length + Number(isBracketed),
  }
}

/** The start of `> [!tip] Title`. A `-` folds it, and a `+` lets it be folded. */
export const CALLOUT = /^\[!([a-z][\w-]*)\]([-+]?)(?:[ \t]+|$|(?=\n))/i

export interface Box {
  readonly tag: 'div' | 'details'
  readonly className: string
  readonly isOpen: boolean
  readonly titleTag: 'p' | 'summary'
  /** The title where the author gives none, if it needs one. */
  readonly usualTitle: string
}

export const BOX_TITLE = 'markdown-alert-title'

/** The markup of a directive, or of a callout, which has a `fold`, if only an empty one. */
export function boxOf(written: string, fold?: string): Box {
  const name = written.toLowerCase()
  const isAlert = /^(?:note|tip|important|warning|caution|info|danger)$/.test(name)
  const folds = name === 'details' || Boolean(fold)
  return {
    tag: folds ? 'details' : 'div',
    className: isAlert ? `markdown-alert markdown-alert-${name}` : `directive-${name}`,
    isOpen: fold === '+',
    titleTag: folds ? 'summary' : 'p',
    usualTitle: isAlert || folds || fold !== undefined ? name[0]!.toUpperCase() + name.slice(1) : '',
  }
}

export const WIKI_LINK = /^(!?)\[\[([^[\]\n]{1,500})\]\]/

export interface WikiLink {
  /** `[[Name]]#anchor`. The store puts the real URL in its place. */
  readonly url: string
  readonly label: string
  readonly image: { readonly width?: string | undefined; readonly height?: string | undefined } | undefined
}

export function readWikiLink(isEmbedded: boolean, inside: string): WikiLink | undefined {
  // In a table, the pipe is escaped.
  const [target = '', ...labels] = inside.split(/\\?\|/).map((part) => part.trim())
  const [name = '', ...headings] = target.split('#').map((part) => part.trim())
  const heading = headings.at(-1)
  if (!name && !heading) return undefined
  const hasImage = /\.(?:png|jpe?g|gif|webp|avif|svg)$/i.test(name)
  const [size, width, height] =
    (isEmbedded && hasImage && /^(\d+)(?:x(\d+))?$/.exec(labels.at(-1) ?? '')) || []
  const label = (size ? labels.slice(0, -1) : labels).join('|')
  // A note may be named `Node.js`, so only these files have fragments of their own.
  const isPage = !MEDIA.test(name) && !/\.pdf$/i.test(name)
  const fragment =
    !heading || heading.startsWith('^') ? '' : `#${isPage ? anchorMaker([])(heading) : heading}`
  const url = (name && wikiUrlOf(name)) + fragment || '#'
  return isEmbedded && hasImage
    ? { url, label, image: { width, height } }
    : { url, label: label || target.replace(/^#/, ''), image: undefined }
}

const MEDIA =
  /\.(?:png|jpe?g|gif|webp|avif|svg|ico|mp4|m4v|mov|webm|og[gv]|mp3|m4a|wav|flac|opus|vtt)(?:[?#]|$)/i

/** What a component's prop refers to. Only images, media and pages count, so that `<Code src="./secret.ts" />` publishes nothing. */
export function kindOfProp(name: string, value: string): PageLink['type'] | undefined {
  if (MEDIA.test(value)) return /^(?:src|poster)$/.test(name) || /^\.\.?\//.test(value) ? 'image' : undefined
  const { path } = splitUrl(value)
  const isPage = withoutPageExtension(path) !== path || !/\.\w+$/.test(path)
  // A router's own link component adds the base to a path from the root.
  return name === 'href' && isPage && !value.startsWith('/') ? 'link' : undefined
}

export const strayCloser = (line: number): FileError => ({
  code: 'DIRECTIVE',
  message:
    'This ":::" closes no directive, and was left out. Remove it, or indent it as the line that opens one.',
  line,
})

export const linksInProps = (
  props: readonly (readonly [name: string, value: string])[],
  line: number,
): ReturnType<Outline['links']> =>
  props.flatMap(([name, url]) => {
    const type = kindOfProp(name, url)
    return type ? { url, line, type } : []
  })

const CODE = /^[ \t>]*(`{3,}|~{3,})[^]*?^[ \t>]*\1|(`+)(?:(?!\n\s*\n)[^])*?\2|\\[^]/

/** Takes out what lies between two marks, outside code. It may span blocks, and the lines keep their numbers. */
const without = (content: string, open: string, close: string): string =>
  content.replace(
    new RegExp(`${CODE.source}|(${open}[^]*?${close})`, 'gm'),
    (all, _fence, _ticks, note?: string) => note?.replace(/[^\n]/g, '') ?? all,
  )

/** Obsidian's `%%notes%%`. */
export const withoutNotes = (content: string): string => without(content, '%%', '%%')

export const withoutHtmlComments = (content: string): string => without(content, '<!--', '-->')
