import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { toError } from '../util/values.js'
import { wrongCall, type Flags } from './arguments.js'

const STARTERS = ['docs', 'blog']
/** Where the starters have their pages. */
const CONTENT = 'content'

type Manifest = Record<string, Record<string, string> | undefined>

const toPosix = (name: string): string => name.replaceAll(path.sep, '/')

function readManifest(file: string): Manifest {
  try {
    return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {}
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${toError(cause).message}`, { cause })
  }
}

const hasScripts = (folder = '.'): boolean =>
  fs
    .readdirSync(folder, { withFileTypes: true })
    .some((entry) =>
      entry.isDirectory()
        ? !/^\.|^node_modules$/.test(entry.name) && hasScripts(path.join(folder, entry.name))
        : entry.name.endsWith('.js'),
    )

/** Adds what the project lacks. */
function completed(own: Manifest, starter: Manifest): object {
  const installed = { ...own.dependencies, ...own.devDependencies }
  const missing = Object.entries(starter.devDependencies!).filter(([name]) => !(name in installed))
  return {
    ...own,
    // `npm init` writes "commonjs", which matters only to a project that has scripts.
    type: hasScripts() ? own.type : starter.type,
    scripts: { ...starter.scripts, ...own.scripts },
    devDependencies: { ...own.devDependencies, ...Object.fromEntries(missing) },
  }
}

/** Copies a starter into the working directory. */
export async function run(kind: string | undefined, flags: Flags): Promise<number> {
  if (!kind || !STARTERS.includes(kind)) throw wrongCall('Name a starter: init docs, or init blog.')
  const starter = fileURLToPath(new URL(`starters/${kind}`, import.meta.url))
  const root = toPosix(path.relative('.', flags.root ?? CONTENT))
  if (root === '') throw wrongCall('--root must name a folder of its own for the pages.')
  const hasPages = fs.existsSync(root)
  const manifest = completed(readManifest('package.json'), readManifest(path.join(starter, 'package.json')))
  const kept: string[] = []
  for (const name of (fs.readdirSync(starter, { recursive: true }) as string[]).map(toPosix)) {
    const isPage = name.startsWith(`${CONTENT}/`)
    if (
      name === 'package.json' ||
      (isPage && hasPages) ||
      fs.statSync(path.join(starter, name)).isDirectory()
    )
      continue
    // npm leaves a .gitignore out of a package.
    const file = isPage ? root + name.slice(CONTENT.length) : name.replace(/^gitignore$/, '.gitignore')
    const bytes = fs.readFileSync(path.join(starter, name))
    const content =
      name === 'contexter.config.ts'
        ? String(bytes).replace(`'${CONTENT}'`, () => `'${root.replace(/['\\]/g, '\\$&')}'`)
        : name.endsWith('.mdx')
          ? String(bytes).replace(/(?:\.\.\/)+src(?=\/)/g, () =>
              toPosix(path.relative(path.dirname(file), 'src')),
            )
          : bytes
    fs.mkdirSync(path.dirname(file), { recursive: true })
    if (!fs.existsSync(file)) fs.writeFileSync(file, content, { flag: 'wx' })
    else if (file !== '.gitignore' && !fs.readFileSync(file).equals(Buffer.from(content))) kept.push(file)
  }
  fs.writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`)
  if (kept.length > 0)
    console.error(
      `These files of yours were kept, so the starter may not run: ${kept.join(', ')}.\nRemove them and run this again, or merge them with those in ${starter}.`,
    )
  console.log(
    `The pages are in ${root}. Next, run:\n\n  npm install\n  npm run dev\n\n"npm run build" writes the site to dist.`,
  )
  return 0
}
