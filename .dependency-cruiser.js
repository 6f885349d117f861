// The shape of src, as `npm run lint` holds it. docs/architecture.md has it in words.
const INNER = {
  store: [],
  links: ['store/'],
  selectors: ['store/', 'links/'],
  lazy: ['store/', 'selectors/'],
  formats: [
    'store/(editing/types|types|values|checkOptions|paths|eventually|pattern)[.]',
    'store/editing/trace[.]',
    'links/',
  ],
  ingest: ['store/', 'formats/', 'links/', 'selectors/types[.]'],
  write: ['store/', 'formats/', 'links/', 'ingest/disk/'],
  search: ['store/', 'formats/'],
  transport: ['store/', 'lazy/'],
  react: ['store/', 'selectors/', 'links/'],
}

export default {
  forbidden: [
    { name: 'no-cycles', from: {}, to: { circular: true, path: '^src/' } },
    ...Object.entries(INNER).map(([folder, allowed]) => ({
      name: `${folder}-imports-only-inwards`,
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: [`${folder}/`, ...allowed].map((path) => `^src/${path}`) },
    })),
    { name: 'site-knows-no-bundler', from: { path: '^src/site/' }, to: { path: '^src/adapters/' } },
    { name: 'only-the-command-imports-cli', from: { pathNot: '^src/cli/' }, to: { path: '^src/cli/' } },
    {
      name: 'no-node-in-the-browser',
      from: { path: '^src/(entries/(browser|indexInBrowser|react|plugins)|adapters/vite/runtime)[.]' },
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
