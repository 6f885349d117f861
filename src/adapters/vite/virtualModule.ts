import type { LoadedConfig } from '../../config/loadConfig.js'
import type { CollectionOptions } from '../../store/shape.js'
import { literal } from '../../typegen/inferType.js'

const isData = ({ pattern = [], sortBy, filterBy }: CollectionOptions): boolean =>
  [pattern].flat().every((one) => typeof one === 'string') && typeof sortBy !== 'function' && !filterBy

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
  const from = `${derived.relations ? 'relations, ' : ''}collections: { ...JSON.parse(${literal(
    JSON.stringify(Object.fromEntries(collections)),
  )}), ${derived.collections ? '...collections' : ''} }`
  return [
    `import { ${route ? 'connect' : 'fromSnapshot'} } from 'contexter-store/browser'`,
    derivedFile ? `import { ${imported.join(', ')} } from ${literal(derivedFile.replaceAll('\\', '/'))}` : '',
    `const snapshot = ${literal(snapshot)}`,
    `export const store = ${route ? `connect(${literal(route)}, { snapshot, ${from} })` : `fromSnapshot(snapshot, { ${from} })`}`,
  ].join('\n')
}
