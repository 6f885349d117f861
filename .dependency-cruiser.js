// The shape of src, as `npm run lint` holds it. docs/architecture.md has it in words.

/** What each folder may import. Each names only folders above it, so no two import each other. */
const FOLDERS = {
  util: [],
  store: ['util'],
  links: ['util', 'store'],
  editing: ['util', 'store'],
  formats: ['util', 'store/types[.]ts', 'links', 'editing/(types|trace)[.]ts'],
  search: ['util', 'store', 'formats'],
  selectors: ['util', 'store', 'links'],
  lazy: ['util', 'store', 'links', 'selectors'],
  api: ['util', 'store', 'links', 'editing', 'search/types[.]ts'],
  query: ['util', 'store', 'selectors', 'lazy', 'api'],
  schemas: ['util'],
  sources: ['util', 'store', 'formats', 'editing/calls[.]ts'],
  ingest: [
    'util',
    'store',
    'links',
    'formats',
    'selectors/types[.]ts',
    'api/feed[.]ts',
    'editing/calls[.]ts',
    'schemas',
    'sources',
  ],
  write: ['util', 'store', 'links', 'editing', 'formats', 'ingest/disk'],
  browser: ['util', 'store', 'editing', 'formats', 'sources', 'ingest', 'write/(version|journal/disk)[.]ts'],
  transport: ['util', 'store', 'editing', 'search/types[.]ts', 'selectors', 'lazy', 'api', 'query'],
  react: [
    'util',
    'store',
    'editing/(types|toWritable)[.]ts',
    'search/types[.]ts',
    'selectors',
    'api',
    'query',
  ],
  tree: ['util', 'store', 'editing/types[.]ts', 'selectors', 'api', 'react'],
}
for (const folder of ['folder', 'config', 'typegen', 'site', 'adapters', 'cli', 'entries'])
  FOLDERS[folder] = Object.keys(FOLDERS).filter((above) => above !== 'cli')

const order = Object.keys(FOLDERS)
for (const [folder, allowed] of Object.entries(FOLDERS))
  if (allowed.some((path) => order.indexOf(path.split('/')[0]) > order.indexOf(folder)))
    throw new Error(`${folder} may import only the folders above it.`)

export default {
  forbidden: [
    { name: 'no-cycles', from: {}, to: { circular: true, path: '^src/' } },
    {
      name: 'every-folder-is-listed',
      from: { path: '^src/', pathNot: `^src/(${order.join('|')})/` },
      to: {},
    },
    ...Object.entries(FOLDERS).map(([folder, allowed]) => ({
      name: `${folder}-imports-only-inwards`,
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: [folder, ...allowed].map((path) => `^src/${path}(/|$)`) },
    })),
    {
      name: 'no-node-in-the-browser',
      from: {
        path: '^src/(entries/(browser|indexInBrowser|react|plugins|git|tree)|adapters/vite/runtime)[.]',
      },
      to: {
        reachable: true,
        path: '^src/.*/(node|server)/|^(node:)?[a-z_]+(/promises)?$|/(upath|chokidar)/',
      },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'types', 'default'] },
  },
}
