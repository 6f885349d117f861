// The kinds of query that readers type, made from real pages. Each has one right page.
import { WRITTEN } from './writtenQueries.js'

/** By kind: its description, and among how many first hits the page must be. */
export const KINDS = {
  title: ['A unique title is first', 1],
  version: ['A version that one page names: that page is first', 1],
  hyphenated: ['Hyphenated words that one page has: that page is first', 1],
  part: ['The last two parts of a name in code, in the top five', 5],
  fileName: ["A file's name that is not its title, in the top five", 5],
  written: ['Questions and other forms of words (model-labelled), in the top five', 5],
}

/** One site for each language, by the folders that are named after one. */
export function byLanguage(files) {
  const sites = {}
  for (const [name, text] of Object.entries(files)) {
    const language = name.split('/').find((part) => Object.hasOwn(WRITTEN, part)) ?? 'en'
    ;(sites[language] ??= {})[name] = text
  }
  return sites
}

/** The keys that only one page has. `isWanted` chooses among them. */
function unique(pages, keysOf, isWanted = () => true) {
  const owners = new Map()
  for (const page of pages)
    for (const key of keysOf(page))
      owners.set(key.toLowerCase(), new Set(owners.get(key.toLowerCase())).add(page))
  return [...owners].flatMap(([query, [page, other]]) =>
    !other && isWanted(query, page) ? { query, path: page.path } : [],
  )
}

const partsOf = (name) => name.split(/(?<=[a-z\d])(?=[A-Z])/)
const pairsIn = (name) => partsOf(name).flatMap((part, i, all) => (i > 0 ? `${all[i - 1]} ${part}` : []))
const namesIn = (text) => text.match(/\b[A-Za-z][a-z]+(?:[A-Z][a-z]+)+\b/g) ?? []

/** `pages` have `path`, `title`, and their visible `text` and `code`. */
export function readerQueries(pages, language) {
  const endsName = (query, { code }) =>
    namesIn(code).some((name) => partsOf(name).length > 2 && pairsIn(name).at(-1).toLowerCase() === query)
  // A page that has the two words side by side is a right answer too.
  const spaced = pages.map((page) => [page, ` ${page.text.toLowerCase().replace(/[^\p{L}\d]+/gu, ' ')} `])
  const isOwn = (query, own) =>
    !spaced.some(([page, text]) => page !== own && text.includes(` ${query.replace('-', ' ')} `))
  const wordsOfName = ({ path }) => /([^/]+)\.\w+$/.exec(path)[1].replaceAll('-', ' ')
  const isNoTitle = (query, { title }) =>
    !/^(?:index|404)$/.test(query) && !title.toLowerCase().includes(query)
  return {
    title: unique(pages, ({ title }) => (title ? [title] : [])).map((one) => ({
      ...one,
      query: pages.find(({ path }) => path === one.path).title,
    })),
    version: unique(pages, ({ text }) => text.match(/(?<![\d.])\d+\.\d+(?:\.\d+)?(?![\w.])/g) ?? []),
    hyphenated: unique(
      pages,
      ({ text }) => text.match(/(?<![\p{L}\d])[a-z]{3,}-[a-z]{3,}(?![\p{L}\d])/giu) ?? [],
      isOwn,
    ),
    part: unique(
      pages,
      ({ text }) => namesIn(text).flatMap(pairsIn),
      (...both) => endsName(...both) && isOwn(...both),
    ),
    fileName: unique(pages, (page) => [wordsOfName(page)], isNoTitle),
    written: Object.entries(WRITTEN[language]).flatMap(([start, queries]) => {
      const path = pages.find((page) => page.path.includes(`/${start}.`))?.path
      return path ? queries.map((query) => ({ query, path })) : []
    }),
  }
}

/** For each kind, how many of its queries find their page. */
export async function countFound(search, queries) {
  const counts = {}
  for (const [kind, [, among]] of Object.entries(KINDS)) {
    counts[kind] = 0
    for (const { query, path } of queries[kind])
      if ((await search(query, among)).some((hit) => hit.path === path)) counts[kind]++
  }
  return counts
}

/** Each heading of two to six words that only one page has: as it is, with its last word cut, and with one typo. */
export function headingQueries(all) {
  let seed = 1
  const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below
  const flat = (toc) => toc.flatMap(({ text, children }) => [text, ...flat(children)])
  const owners = new Map()
  for (const { path: at, toc = [] } of all)
    for (const text of flat(toc)) {
      const words =
        text
          .toLowerCase()
          .match(/[\p{L}\p{N}]+/gu)
          ?.join(' ') ?? ''
      owners.set(words, new Set(owners.get(words)).add(at.relative))
    }
  return [...owners].flatMap(([text, paths]) => {
    const words = text.split(' ')
    const long = words.filter((word) => /^[a-z]{5,}$/.test(word))
    if (paths.size > 1 || words.length < 2 || words.length > 6 || long.length === 0) return []
    const word = long[random(long.length)]
    const at = random(word.length - 1)
    const letter = String.fromCharCode(97 + random(26))
    const slip = [
      word[at + 1] + word[at],
      word[at + 1],
      letter + word[at + 1],
      word[at] + letter + word[at + 1],
    ][random(4)]
    const last = words.at(-1)
    return {
      path: [...paths][0],
      exact: text,
      cut: [...words.slice(0, -1), last.slice(0, Math.max(3, last.length - 3))].join(' '),
      typo: words
        .map((one) => (one === word ? word.slice(0, at) + slip + word.slice(at + 2) : one))
        .join(' '),
    }
  })
}

export const totalOf = (languages, side, kind) =>
  Object.values(languages).reduce((sum, one) => sum + one[side][kind], 0)

/** Over all languages. */
export const shareOf = (languages, side, kind) =>
  totalOf(languages, side, kind) / totalOf(languages, 'asked', kind)
