// Puts the example sites into the package, where `contexter-store init` finds them.
import fs from 'node:fs'

const PACKAGES = [
  'react',
  'react-dom',
  'vite',
  '@vitejs/plugin-react',
  '@mdx-js/mdx',
  'shiki',
  'typescript',
  '@types/react',
  '@types/react-dom',
]
const STARTERS = { docs: PACKAGES, blog: [...PACKAGES, 'sharp', 'zod'] }

export function packStarters() {
  const { devDependencies: versions } = JSON.parse(fs.readFileSync('package.json', 'utf8'))
  for (const [name, packages] of Object.entries(STARTERS)) {
    const folder = `dist/starters/${name}`
    const filter = (file) => !/(?:dist|node_modules|\.contexter|contexter-env\.d\.ts)$/.test(file)
    fs.cpSync(`examples/${name}`, folder, { recursive: true, filter })
    for (const file of fs.readdirSync(`${folder}/src`).map((one) => `${folder}/src/${one}`))
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('../../shared/', './shared/'))
    fs.cpSync('examples/shared', `${folder}/src/shared`, { recursive: true })
    fs.writeFileSync(`${folder}/gitignore`, 'node_modules\ndist\ncontexter-env.d.ts\n')
    const manifest = {
      type: 'module',
      scripts: { dev: 'vite', build: 'vite build', preview: 'vite preview' },
      devDependencies: Object.fromEntries(packages.toSorted().map((one) => [one, versions[one]])),
    }
    fs.writeFileSync(`${folder}/package.json`, JSON.stringify(manifest))
  }
}
