import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Jiti, ModuleCache } from 'jiti'
import type { Untyped } from '../util/untyped.js'
import { toError } from '../util/values.js'

/** What a config sees as `import.meta.env`, on top of `process.env`. */
export type Env = Readonly<Record<string, unknown>>

/** The project's own modules that a config is made of: by importing file, then by specifier. */
export type Imports = ReadonlyMap<string, ReadonlyMap<string, string>>

type Module = Record<string, unknown>

export function envOfNode(): Env {
  const PROD = process.env.NODE_ENV === 'production'
  return { MODE: process.env.NODE_ENV || 'development', PROD, DEV: !PROD, SSR: true, BASE_URL: '/' }
}

/** A Babel plugin that fills in `import.meta.env`, and lets `redirect` change each import. */
const rewriter =
  (env: Env, redirect: (specifier: string) => string) =>
  ({ template }: Untyped) => ({
    visitor: {
      // Before jiti's own plugins, which turn both into something else.
      Program: (program: Untyped) =>
        program.traverse({
          MemberExpression(member: Untyped) {
            if (member.node.object.meta?.name === 'import' && member.node.property.name === 'env')
              member.replaceWith(template.expression.ast(`({ ...process.env, ...${JSON.stringify(env)} })`))
          },
          StringLiteral({ node, key, parent }: Untyped) {
            if (key === 'source' || parent.callee?.type === 'Import') node.value = redirect(node.value)
          },
        }),
    },
  })

/** Returns the files that a `paths` alias may stand for. Vite's template keeps those in a referenced tsconfig. */
export async function aliasesNear(file: string): Promise<(specifier: string) => string[]> {
  const { createPathsMatcher, getTsconfig } = await import('get-tsconfig')
  const read = (from: string, name: string): ReturnType<typeof getTsconfig> => {
    try {
      return getTsconfig(from, name)
    } catch {
      return null // A broken tsconfig is the compiler's to report.
    }
  }
  const top = read(path.dirname(file), 'tsconfig.json') ?? read(path.dirname(file), 'jsconfig.json')
  const referenced = (top?.config.references ?? []).map((reference) => {
    const full = path.resolve(path.dirname(top!.path), reference.path)
    return full.endsWith('.json')
      ? read(path.dirname(full), path.basename(full))
      : read(full, 'tsconfig.json')
  })
  const matchers = [top, ...referenced].flatMap((one) => (one && createPathsMatcher(one)) ?? [])
  return (specifier) => matchers.flatMap((match) => match(specifier))
}

/**
 * Imports TypeScript or JavaScript afresh, with the project's own modules that it imports. Node would give the first
 * version of each again when a development server restarts.
 */
export function createImporter(env: Env): { importFile(file: string): Promise<Module>; imports: Imports } {
  const imports = new Map<string, Map<string, string>>()
  const cache: ModuleCache = {}
  const virtualModules = {}
  let jiti: Jiti
  let aliases: (specifier: string) => string[]

  function find(specifier: string, from: string): string | undefined {
    const resolve = (id: string): string | undefined => jiti.esmResolve(id, { parentURL: from, try: true })
    const isPath = specifier.startsWith('.') || path.isAbsolute(specifier)
    if (!isPath && resolve(specifier)) return undefined
    const url = (isPath ? [specifier] : aliases(specifier))
      .map(resolve)
      .find((one) => one?.startsWith('file:'))
    return url && !url.includes('/node_modules/') ? fileURLToPath(url) : undefined
  }

  function redirect(specifier: string, from: string): string {
    const file = find(specifier, from)
    if (!file) return specifier
    imports.set(from, (imports.get(from) ?? new Map<string, string>()).set(specifier, file))
    if (!/\.[cm]?[jt]sx?$/.test(file)) delete jiti.cache[file]
    else Object.defineProperty(virtualModules, file, { get: () => evaluate(file), configurable: true })
    return file
  }

  const evaluate = (filename: string): unknown =>
    cache[filename]?.exports ??
    jiti.evalModule(fs.readFileSync(filename, 'utf8'), { filename, cache, async: true, forceTranspile: true })

  async function openJiti(file: string): Promise<Jiti> {
    const { createJiti } = await import('jiti')
    const options = { moduleCache: false, fsCache: false, interopDefault: false }
    const plain = createJiti(file, options)
    return createJiti(file, {
      ...options,
      virtualModules,
      // jiti does not tell Babel a file's name, so each file gets a plugin of its own.
      transform(source) {
        const plugins = [rewriter(env, (specifier) => redirect(specifier, path.resolve(source.filename!)))]
        return { code: plain.transform({ ...source, babel: { plugins } }) }
      },
    })
  }

  async function importFile(file: string): Promise<Module> {
    if (!fs.existsSync(file)) throw new Error(`Cannot read ${file}: it does not exist.`)
    try {
      aliases ??= await aliasesNear(file)
      jiti ??= await openJiti(file)
      return (await evaluate(file)) as Module
    } catch (cause) {
      throw new Error(`Cannot load ${file}: ${toError(cause).message}`, { cause })
    }
  }
  return { importFile, imports }
}
