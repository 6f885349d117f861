import type { LoadedConfig } from '../config/loadConfig.js'
import type { DerivedOptions } from '../store/shape.js'
import { isPlain } from '../util/values.js'
import { literal } from '../typegen/inferType.js'

const isData = (value: unknown): boolean =>
  Array.isArray(value) || isPlain(value)
    ? Object.values(value).every(isData)
    : value === null ||
      value instanceof Date ||
      !['object', 'function', 'symbol', 'bigint'].includes(typeof value)

/** An expression for data. JSON would lose dates and `Infinity`. */
export function toCode(value: unknown): string {
  if (typeof value === 'string') return textCode(value)
  if (value instanceof Date) return `new Date(${value.getTime()})`
  if (Array.isArray(value)) return `[${value.map(toCode).join(', ')}]`
  if (!isPlain(value)) return String(value)
  const fields = Object.entries(value).map(([key, item]) => `[${textCode(key)}]: ${toCode(item)}`)
  return `{ ${fields.join(', ')} }`
}

/** Bundlers replace placeholders such as `__VITE_PRELOAD__` and `!~{001}~` even inside strings. JSON's own escapes hide them. */
export const withoutPlaceholders = (json: string): string =>
  json.replace(/_(?=_vite|_rolldown)/gi, '\\u005f').replaceAll('!~{', '!\\u007e{')

export const jsonCode = (json: string): string => literal(withoutPlaceholders(json))

const textCode = (text: string): string => `JSON.parse(${jsonCode(JSON.stringify(text))})`

/** The config's own collections that cannot go to a bundle, because they hold code. */
export const collectionsWithCode = ({ options }: LoadedConfig): string[] =>
  Object.entries(options.collections ?? {}).flatMap(([name, collection]) => (isData(collection) ? [] : name))

export function leftBehindWarning(config: LoadedConfig): string | undefined {
  const lost = [
    ...(config.options.relations ? ['relations'] : []),
    ...collectionsWithCode(config).map((name) => `collections.${name}`),
  ]
  return lost.length > 0
    ? `contexter-store: ${lost.join(', ')} will not reach the browser. Export them from the "derived" module.`
    : undefined
}

const dataCollections = ({ options }: LoadedConfig): DerivedOptions['collections'] =>
  Object.fromEntries(Object.entries(options.collections ?? {}).filter(([, collection]) => isData(collection)))

/** The relations and collections that a page's store has. */
export const browserOptions = (config: LoadedConfig): DerivedOptions => ({
  relations: config.derived.relations,
  collections: { ...dataCollections(config), ...config.derived.collections },
})

/** The same as the code of a module that declares them as `derived`. */
export function browserOptionsCode(config: LoadedConfig, specifier = (file: string): string => file): string {
  const { derivedFile, derived } = config
  const imported = Object.entries(derived).flatMap(([name, value]) => (value ? [name] : []))
  return [
    derivedFile
      ? `import { ${imported.join(', ')} } from ${literal(specifier(derivedFile).replaceAll('\\', '/'))}`
      : '',
    `const derived = { ${derived.relations ? 'relations, ' : ''}collections: { ...${toCode(dataCollections(config))}, ${derived.collections ? '...collections' : ''} } }`,
  ].join('\n')
}
