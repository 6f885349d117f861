import { builtInPlugins } from '../formats/builtIn.js'
import { withConstants } from '../formats/constants.js'
import { DEFAULT_LIMITS, type Limits } from '../formats/limits.js'
import { pageOptionsOf, withPageOptions } from '../formats/page/index.js'
import { definePlugin, type Plugin } from '../formats/plugin.js'
import { isEncoding } from '../formats/text/decode.js'
import { checkSource } from '../sources/defineSource.js'
import { warn } from '../store/events.js'
import { BUILT_IN_ARRAYS, derivedRules, type Shape } from '../store/shape.js'
import {
  aBoolean,
  aFunction,
  anAmount,
  anObject,
  aString,
  checkOptions,
  type Rule,
} from '../util/checkOptions.js'
import { aPattern } from '../util/pattern.js'
import type { Untyped } from '../util/untyped.js'
import type { Options } from './options.js'

const has = (method: string) => (value: unknown) => typeof (value as Untyped)?.[method] === 'function'

const rules = {
  include: aPattern,
  ignored: aPattern,
  defaultIgnores: aBoolean,
  all: aBoolean,
  settleMs: ['a number of milliseconds', (value) => anAmount[1](value) && (value as number) < 2 ** 30],
  plugins: ['an array of plugins', Array.isArray],
  filetypes: [
    'an object of plurals',
    (value) => anObject[1](value) && Object.values(value!).every(aString[1]),
  ],
  onFileData: aFunction,
  schemas: anObject,
  declaredSchemas: aBoolean,
  unique: [
    'an object of key paths, or lists of them, by glob',
    (value) => anObject[1](value) && Object.values(value!).flat().every(aString[1]),
  ],
  filter: aFunction,
  route: ['true, false or a function', (value) => aBoolean[1](value) || aFunction[1](value)],
  conventions: ['"docusaurus" or "starlight"', (value) => value === 'docusaurus' || value === 'starlight'],
  search: ['true, false or { include }', (value) => aBoolean[1](value) || anObject[1](value)],
  ...derivedRules,
  encoding: [
    'the label of an encoding, such as "windows-1250", or an object of labels by glob',
    (value) => (anObject[1](value) ? Object.values(value!) : [value]).every(isEncoding),
  ],
  constants: anObject,
  git: aBoolean,
  sources: ['an array of sources', Array.isArray],
  remote: ['an array of requests', Array.isArray],
  allowRequests: [
    'an array of origins, such as "https://example.com"',
    (value) =>
      Array.isArray(value) &&
      value.every((one) => URL.canParse(one) && /^https?:\/\/[^/?#@]+\/?$/i.test(one)),
  ],
  limits: anObject,
  cache: ['true, false or a folder', (value) => aBoolean[1](value) || aString[1](value)],
  workers: [
    'true, false or a count',
    (value) => aBoolean[1](value) || (Number.isInteger(value) && anAmount[1](value)),
  ],
  fs: [
    "an object with Node's synchronous fs API or, in a browser, its promises",
    (value) =>
      [
        ['statSync', 'readdirSync'],
        ['lstat', 'readdir'],
      ].some((names) => names.every((name) => has(name)(value))),
  ],
  signal: ['an AbortSignal', has('addEventListener')],
  chokidar: anObject,
} satisfies Record<keyof Options, Rule>

const aLimit: Rule = ['a number above 0', (value) => typeof value === 'number' && value > 0]
const limitRules = { fileBytes: aLimit, depth: aLimit, aliasChars: aLimit, parseMs: aLimit }

/** The options, checked and with their defaults. */
export interface Settings extends Options {
  readonly settleMs: number
  /** The user's plugins and the built-in ones, in the order in which they are tried. */
  readonly plugins: readonly Plugin[]
  readonly limits: Limits
  readonly arrays: Shape['arrays']
}

export function toSettings(options: Options = {}): Settings {
  checkOptions(options, rules)
  checkOptions(options.limits ?? {}, limitRules, 'limits')
  if (typeof options.search === 'object')
    checkOptions(options.search, { include: aPattern, source: aBoolean }, 'search')
  for (const [glob, schema] of Object.entries(options.schemas ?? {})) {
    if (!has('validate')(schema?.['~standard'])) {
      throw new TypeError(
        `The option "schemas['${glob}']" must be a Standard Schema validator, such as one from Zod. For a JSON Schema or its path, use jsonSchema(…).`,
      )
    }
  }
  for (const name of ['ignored', 'cwd']) {
    if (options.chokidar?.[name] === undefined) continue
    throw new TypeError(
      `The option "chokidar.${name}" would make the store miss changes. Use the root and "ignored".`,
    )
  }
  options.sources?.forEach((source, i) => checkSource(source, `sources.${i}`))
  const own = (options.plugins ?? []).map(definePlugin)
  if (options.conventions && !options.route) throw new TypeError('The option "conventions" needs "route".')
  const links = options.conventions !== 'starlight' || ({ relativeTo: 'url' } as const)
  const needed = options.route ? { links } : options.search && { headingIds: true }
  const plugins = [...(needed ? withPageOptions(own, needed) : own), ...builtInPlugins].map((plugin) =>
    options.constants && plugin.filetype === 'datafile' ? withConstants(plugin, options.constants) : plugin,
  )
  plugins.sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
  warnOfIdleRelations(options.relations ?? {}, plugins)
  const limits = Object.entries(options.limits ?? {}).filter(([, limit]) => limit !== undefined)
  return {
    ...options,
    settleMs: options.settleMs ?? 100,
    plugins,
    limits: Object.freeze({ ...DEFAULT_LIMITS, ...Object.fromEntries(limits) }),
    arrays: nameArrays(plugins, options.filetypes ?? {}),
  }
}

function warnOfIdleRelations(relations: object, plugins: readonly Plugin[]): void {
  const known = new Set([...plugins.map(({ filetype }) => filetype), 'unknown', '*'])
  for (const name of Object.keys(relations)) {
    if (known.has(name)) continue
    const advice = known.has(name.slice(0, -1))
      ? `The filetype is "${name.slice(0, -1)}".`
      : `Its keys are filetypes: ${[...known].join(', ')}.`
    warn(`The option "relations.${name}" applies to no file. ${advice}`)
  }
}

function nameArrays(plugins: readonly Plugin[], plurals: Record<string, string>): Shape['arrays'] {
  const arrays = new Map(BUILT_IN_ARRAYS)
  for (const filetype of [...Object.keys(plurals), ...plugins.map((plugin) => plugin.filetype)]) {
    const plural = Object.hasOwn(plurals, filetype) ? plurals[filetype]! : `${filetype}s`
    if (filetype !== 'unknown' && arrays.get(filetype) === plural) continue
    if (!Object.hasOwn(plurals, filetype) && filetype !== 'unknown' && arrays.has(filetype)) continue
    if (arrays.has(filetype) || ['dir', 'collections', '__proto__', ...arrays.values()].includes(plural)) {
      throw new TypeError(
        `The filetype "${filetype}" cannot have the array "${plural}": the context's own names are taken. ` +
          'Rename the filetype, or give it another plural in the option "filetypes".',
      )
    }
    arrays.set(filetype, plural)
  }
  return [...arrays]
}

export const hasWikiLinks = ({ plugins }: Settings): boolean =>
  plugins.some((plugin) => pageOptionsOf(plugin)?.wikilinks)
