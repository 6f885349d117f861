import type { LoadedConfig } from '../../config/loadConfig.js'
import { isPlain } from '../../store/values.js'
import { literal } from '../../typegen/inferType.js'

export const STORE_NAME = 'virtual:contexter-store'
export const STORE_ID = `\0${STORE_NAME}`
/** An alias for `runtime.ts`, which the app itself may be unable to find, as in a pnpm workspace. */
export const RUNTIME = 'contexter-store/vite/runtime'
export const ROUTE = '@contexter-store'
/** The folder is the developer's own, links and all, as it is for Vite's `public`. */
export const FROM_ANYWHERE = { outside: true }

const isData = (value: unknown): boolean =>
  Array.isArray(value) || isPlain(value)
    ? Object.values(value).every(isData)
    : value === null ||
      value instanceof Date ||
      !['object', 'function', 'symbol', 'bigint'].includes(typeof value)

/** An expression for data. JSON would lose dates and `Infinity`. */
function toCode(value: unknown): string {
  if (typeof value === 'string') return textCode(value)
  if (value instanceof Date) return `new Date(${value.getTime()})`
  if (Array.isArray(value)) return `[${value.map(toCode).join(', ')}]`
  if (!isPlain(value)) return String(value)
  const fields = Object.entries(value).map(([key, item]) => `[${textCode(key)}]: ${toCode(item)}`)
  return `{ ${fields.join(', ')} }`
}

/** Bundlers replace placeholders such as `__VITE_PRELOAD__` and `!~{001}~` even inside strings. JSON's own escapes hide them. */
export const jsonCode = (json: string): string =>
  literal(json.replace(/_(?=_vite|_rolldown)/gi, '\\u005f').replaceAll('!~{', '!\\u007e{'))

const textCode = (text: string): string => `JSON.parse(${jsonCode(JSON.stringify(text))})`

/** The config's own options that cannot go to the browser, because they hold code. */
export function leftBehind({ options }: LoadedConfig): string[] {
  const collections = Object.entries(options.collections ?? {}).filter(
    ([, collection]) => !isData(collection),
  )
  return [...(options.relations ? ['relations'] : []), ...collections.map(([name]) => `collections.${name}`)]
}

/** How the page's store gets its changes: a function of the runtime, and the code of its first arguments. */
export type Connection = readonly [open: 'connect' | 'connectToVite', ...args: string[]]

/** The source of `virtual:contexter-store`. With a `connection`, the store stays live. */
export function virtualModule(snapshot: string, config: LoadedConfig, connection?: Connection): string {
  const { derivedFile, derived, options } = config
  const collections = Object.entries(options.collections ?? {}).filter(([, collection]) => isData(collection))
  const imported = Object.entries(derived).flatMap(([name, value]) => (value ? [name] : []))
  const from = `${derived.relations ? 'relations, ' : ''}collections: { ...${toCode(Object.fromEntries(collections))}, ${derived.collections ? '...collections' : ''} }`
  const [open, ...args] = connection ?? ['fromSnapshot', 'snapshot']
  return [
    `import { ${open} } from '${RUNTIME}'`,
    derivedFile ? `import { ${imported.join(', ')} } from ${literal(derivedFile.replaceAll('\\', '/'))}` : '',
    `const snapshot = ${jsonCode(snapshot)}`,
    `export const store = ${open}(${args.join(', ')}, { ${connection ? 'snapshot, ' : ''}${from} })`,
  ].join('\n')
}
