import type { LoadedConfig } from '../../config/loadConfig.js'
import { isPlain } from '../../store/values.js'
import { literal } from '../../typegen/inferType.js'

const isData = (value: unknown): boolean =>
  Array.isArray(value) || isPlain(value)
    ? Object.values(value).every(isData)
    : value === null ||
      value instanceof Date ||
      !['object', 'function', 'symbol', 'bigint'].includes(typeof value)

/** An expression for data. JSON would lose dates and `Infinity`. */
function toCode(value: unknown): string {
  if (typeof value === 'string') return literal(value)
  if (value instanceof Date) return `new Date(${value.getTime()})`
  if (Array.isArray(value)) return `[${value.map(toCode).join(', ')}]`
  if (!isPlain(value)) return String(value)
  const fields = Object.entries(value).map(([key, item]) => `[${literal(key)}]: ${toCode(item)}`)
  return `{ ${fields.join(', ')} }`
}

/** Vite replaces placeholders such as `__VITE_PRELOAD__` even inside strings, so JSON's own escape hides them. */
const withoutPlaceholders = (json: string): string => json.replace(/_(?=_vite)/gi, '\\u005f')

/** The config's own options that cannot go to the browser, because they hold code. */
export function leftBehind({ options }: LoadedConfig): string[] {
  const collections = Object.entries(options.collections ?? {}).filter(
    ([, collection]) => !isData(collection),
  )
  return [...(options.relations ? ['relations'] : []), ...collections.map(([name]) => `collections.${name}`)]
}

/** The source of `virtual:contexter-store`. With a `route`, the store stays live through it. */
export function virtualModule(snapshot: string, config: LoadedConfig, route?: string): string {
  const { derivedFile, derived, options } = config
  const collections = Object.entries(options.collections ?? {}).filter(([, collection]) => isData(collection))
  const imported = Object.entries(derived).flatMap(([name, value]) => (value ? [name] : []))
  const from = `${derived.relations ? 'relations, ' : ''}collections: { ...${toCode(Object.fromEntries(collections))}, ${derived.collections ? '...collections' : ''} }`
  return [
    `import { ${route ? 'connect' : 'fromSnapshot'} } from 'contexter-store/browser'`,
    derivedFile ? `import { ${imported.join(', ')} } from ${literal(derivedFile.replaceAll('\\', '/'))}` : '',
    `const snapshot = ${literal(withoutPlaceholders(snapshot))}`,
    `export const store = ${route ? `connect(${literal(route)}, { snapshot, ${from} })` : `fromSnapshot(snapshot, { ${from} })`}`,
  ].join('\n')
}
