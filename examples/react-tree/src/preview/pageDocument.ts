// Turns a page's HTML into what its frame shows. The page's own addresses mean files in the folder.
import { selectPage, type FileRecord, type Store } from 'contexter-store/browser'
import Slugger from 'github-slugger'
import { hashOf } from '../place'
import { imageUrl } from './imageUrl'

/** A link may name a page as its site will. */
const ENDINGS = ['.html', '.md', '.mdx', '/index.md', '/index.mdx', '/README.md', '']
/** Where site generators keep the files that they serve as they are. */
const PUBLIC_FOLDERS = ['', '/public', '/static']

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** The paths that an address may mean. One from a site's root may start in any folder above the page. */
function pathsFor(address: string, page: string): string[] {
  const base = `http://folder${page.split('/').map(encodeURIComponent).join('/')}`
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined
  if (url?.host !== 'folder') return []
  const names = page.split('/').slice(0, -1)
  const tops = address.startsWith('/')
    ? names.flatMap((_, i) => PUBLIC_FOLDERS.map((inner) => names.slice(0, i + 1).join('/') + inner))
    : ['']
  return tops.map((top) => top + decoded(url.pathname))
}

function pointLink(link: Element, store: Store, page: string): void {
  const [address, state] = [link.getAttribute('href')!.trim(), store.getState()]
  const paths = pathsFor(address, page).flatMap((path) =>
    ENDINGS.map((ending) => path.replace(/(?<=.)\/$|\.html$/, '') + ending),
  )
  const selected = address.startsWith('#')
    ? page
    : (address.startsWith('/') && selectPage(state, address)?.path.relative) ||
      paths.find((one) => state.files.has(one))
  const anchor = decoded(/#(.+)/.exec(address)?.[1] ?? '')
  if (selected) link.setAttribute('href', location.href.split('#')[0] + hashOf({ selected, anchor }))
  else if (!/^(?:https?|mailto|tel):/i.test(address)) {
    link.setAttribute('href', location.href)
    link.setAttribute('data-dead', decoded(address))
  }
  link.setAttribute('rel', 'noreferrer')
}

/** Says whether the image is on another host. */
function pointImage(image: Element, store: Store, page: string): boolean {
  const address = image.getAttribute('src')?.trim() ?? ''
  const file = pathsFor(address, page)
    .map((path) => store.getState().files.get(path))
    .find((one): one is FileRecord => one?.type === 'image' && !one.error)
  if (file) image.setAttribute('src', imageUrl(store, file) ?? '')
  else if (!/^(?:https|data):/i.test(address)) {
    image.setAttribute('src', 'data:,')
    image.setAttribute('alt', `Missing or broken image: ${decoded(address)}`)
  }
  image.removeAttribute('srcset')
  return /^https:/i.test(address)
}

function mark(body: HTMLElement, finder: RegExp): void {
  const walker = body.ownerDocument.createTreeWalker(body, NodeFilter.SHOW_TEXT)
  const texts: Text[] = []
  while (walker.nextNode()) texts.push(walker.currentNode as Text)
  const toMark = (textContent: string): HTMLElement =>
    Object.assign(body.ownerDocument.createElement('mark'), { textContent, className: 'found' })
  for (const text of texts)
    if (finder.test(text.data) && !text.parentElement!.closest('style'))
      text.replaceWith(...text.data.split(finder).map((part, i) => (i % 2 ? toMark(part) : part)))
}

/** It is parsed into a document that loads nothing. */
export function toPageBody(
  html: string,
  store: Store,
  page: string,
  finder: RegExp | undefined,
): { body: HTMLElement; remoteImages: number } {
  const { body } = new DOMParser().parseFromString(`<body>${html}`, 'text/html')
  // A frame's policy does not stop all of these from contacting a host.
  for (const element of body.querySelectorAll('link, meta, base, script, iframe, object, embed, source'))
    element.remove()
  for (const link of body.querySelectorAll('a[href], area[href]')) pointLink(link, store, page)
  const remoteImages = [...body.querySelectorAll('img')].filter((image) =>
    pointImage(image, store, page),
  ).length
  // Without `toc`, headings are rendered without anchors.
  const slugger = new Slugger()
  for (const heading of body.querySelectorAll('h1, h2, h3, h4, h5, h6'))
    heading.id ||= slugger.slug(heading.textContent.trim())
  if (finder) mark(body, finder)
  return { body, remoteImages }
}

/** The block at or after an anchor that has the most of the found words; or else the anchor itself. */
export function targetIn(page: Document, anchor: string | undefined): Element | undefined {
  const start = (anchor && page.getElementById(anchor)) || undefined
  const marks = [...page.querySelectorAll('mark.found')].filter(
    (one) => !start || start.compareDocumentPosition(one) & Node.DOCUMENT_POSITION_FOLLOWING,
  )
  const wordsBeside = marks.map(
    (one) =>
      new Set(
        Array.from(
          (one.closest('p, li, tr, pre, h1, h2, h3, h4') ?? one.parentElement!).querySelectorAll(
            'mark.found',
          ),
          ({ textContent }) => textContent.toLowerCase(),
        ),
      ).size,
  )
  return marks[wordsBeside.indexOf(wordsBeside.reduce((a, b) => Math.max(a, b), 0))] ?? start
}
