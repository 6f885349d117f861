import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

const FOLDERS = ['store', 'selectors', 'ingest', 'react', 'transport', 'config', 'typegen', 'adapters', 'cli']
const NODE = {
  regex: '^(node:|upath$|chokidar$)|/node/',
  message: 'The browser reaches this file, so it may not import from Node.',
}

/** The folders that a folder may import from, besides itself. */
function layer(folder, allowed, { inBrowser, except = [] } = {}) {
  const others = FOLDERS.filter((other) => other !== folder && !allowed.includes(other))
  const direction = {
    regex: `^(\\.\\./)+(${others.join('|')})/${inBrowser ? '|^(\\.\\./)+(index|browser|server|openFolder)\\.js$' : ''}`,
    message: `src/${folder} may import only from: ${allowed.join(', ') || 'itself'}.`,
  }
  const rule = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] })
  return [
    { files: [`src/${folder}/**`], rules: rule(direction) },
    ...(inBrowser ? [{ files: [`src/${folder}/**`], ignores: except, rules: rule(direction, NODE) }] : []),
  ]
}

const SERVER_SIDE = ['handler', 'streamEvents', 'withoutServerPaths'].map(
  (name) => `src/transport/${name}.ts`,
)

export default typescript.config(
  { ignores: ['dist', '.scratch', '**/contexter-env.d.ts', 'bench/peers/node_modules'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**', 'examples/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'max-lines': ['error', 250],
    },
  },
  layer('store', [], { inBrowser: true }),
  layer('selectors', ['store'], { inBrowser: true }),
  layer('ingest', ['store'], { inBrowser: true, except: ['src/ingest/node/**'] }),
  layer('react', ['store', 'selectors'], { inBrowser: true }),
  layer('transport', ['store'], { inBrowser: true, except: SERVER_SIDE }),
  layer('config', ['store', 'ingest']),
  layer('typegen', ['store', 'selectors', 'config']),
  layer(
    'adapters',
    FOLDERS.filter((folder) => folder !== 'cli'),
  ),
  {
    files: ['src/{browser,shared,openFolder,openInBrowser,plugins}.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NODE] }] },
  },
)
