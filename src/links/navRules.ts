// What a navigation makes of pages and folders: by default, and as other generators do.
import type { Conventions } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import { isIndexPage } from './url.js'

export interface Page {
  readonly path: FilePath
  readonly data?: Untyped
}

/** Undefined parts are the page's title or the file's name, and a place after those that have one. */
export interface Listing {
  readonly label?: string | undefined
  readonly position?: number | undefined
}

export interface NavRules {
  /** The fields of `data` that these rules, and the URLs, read. */
  readonly fields: readonly string[]
  /** Undefined for a page that is not listed. */
  page(page: FileRecord): Listing | undefined
  /** The page among a folder's files that stands for it. */
  indexIn(folder: FilePath, files: readonly FileRecord[]): FileRecord | undefined
  /** What becomes of `boats.md` beside `boats/`, if it is no item of its own. */
  readonly namesake?: 'index' | 'child'
  /** `own` is the listing of its index page, and `positions` are those of its items. */
  folder(folder: FilePath, files: readonly FileRecord[], own: Listing, positions: readonly number[]): Listing
}

/** The fields of `data` that sort a site's navigation, as key paths. The first that is a number counts. */
export const ORDER_FIELDS = [['order'], ['sidebar', 'order'], ['sidebar_position'], ['nav_order'], ['weight']]

const asNumber = (value: unknown): number | undefined =>
  Number.isFinite(value) ? (value as number) : undefined
const asText = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined

/** The page that a host shows for an unknown URL. */
export const isNotFoundPage = ({ dir, name }: FilePath): boolean => dir === '/' && name === '404'

/** `02-setup` is `setup`, at position 2. A date or a version, such as `2024-05-news`, stays whole. */
export function splitNumber(name: string): { name: string; position?: number } {
  const [, digits, gap, rest] = /^(\d+)(\s*[-_.]+\s*)([^-_.\s].*)$/.exec(name) ?? []
  return !rest || (gap!.length === 1 && /^\d/.test(rest))
    ? { name }
    : { name: rest, position: Number(digits) }
}

export const numbered = ({ path, data }: Page): ReturnType<typeof splitNumber> =>
  data?.parse_number_prefixes === false ? { name: path.name } : splitNumber(path.name)

export const docusaurusId = (page: Page): string => asText(page.data?.id) ?? numbered(page).name

export const isDocusaurusIndex = ({ name, dir }: FilePath): boolean =>
  /^(?:index|readme)$/i.test(name) || dir.toLowerCase().endsWith(`/${name.toLowerCase()}`)

export const isCategoryFile = ({ name }: FilePath): boolean => name === '_category_'

const categoryIn = (files: readonly FileRecord[]): Untyped =>
  files.find(({ path, type }) => type === 'datafile' && isCategoryFile(path))?.data

const DEFAULT: NavRules = {
  fields: /* @__PURE__ */ ORDER_FIELDS.map(([key]) => key!),
  page: ({ path, data }) =>
    isNotFoundPage(path)
      ? undefined
      : {
          position: ORDER_FIELDS.map(([key, inner]) => (inner ? data?.[key!]?.[inner] : data?.[key!])).find(
            Number.isFinite,
          ),
        },
  indexIn: (_folder, files) => files.find(({ url, path }) => url && isIndexPage(path)),
  namesake: 'index',
  folder: (_folder, _files, own) => own,
}

const DOCUSAURUS: NavRules = {
  fields: ['id', 'slug', 'sidebar_label', 'sidebar_position', 'unlisted', 'parse_number_prefixes'],
  page: (page) =>
    page.data?.unlisted === true || isNotFoundPage(page.path)
      ? undefined
      : {
          label: asText(page.data?.sidebar_label),
          position: asNumber(page.data?.sidebar_position) ?? numbered(page).position,
        },
  indexIn(folder, files) {
    const link = categoryIn(files)?.link
    if (folder.relative === '/' || (link !== undefined && link?.type !== 'doc')) return undefined
    return files.find(
      (file) =>
        file.url &&
        (link ? docusaurusId(file) === String(link.id).split('/').at(-1) : isDocusaurusIndex(file.path)),
    )
  },
  folder(folder, files, own) {
    const [category, { name, position }] = [categoryIn(files), splitNumber(folder.base)]
    return {
      label: asText(category?.label) ?? own.label ?? name,
      position: asNumber(category?.position) ?? own.position ?? position,
    }
  },
}

const FIRST_OF_THE_REST = Number.MAX_VALUE

const STARLIGHT: NavRules = {
  fields: ['slug', 'sidebar'],
  page: ({ path, data }) =>
    data?.sidebar?.hidden === true || isNotFoundPage(path)
      ? undefined
      : {
          label: asText(data?.sidebar?.label),
          position: asNumber(data?.sidebar?.order) ?? (path.name === 'index' ? FIRST_OF_THE_REST : undefined),
        },
  indexIn: () => undefined,
  namesake: 'child',
  folder: (_folder, _files, _own, positions) => ({
    position: positions.reduce((a, b) => (b < Math.min(a, FIRST_OF_THE_REST) ? b : a), Infinity),
  }),
}

export const navRulesOf = (conventions: Conventions | undefined): NavRules =>
  conventions === 'docusaurus' ? DOCUSAURUS : conventions === 'starlight' ? STARLIGHT : DEFAULT
