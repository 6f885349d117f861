import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { specifierFrom } from '../../config/specifierFrom.js'
import type { Untyped } from '../../util/untyped.js'
import { buildForNext, publish } from './build.js'
import { developSite } from './develop.js'
import { MODULES } from './generated.js'
import { openNextProject, type NextOptions } from './project.js'

export type { NextOptions } from './project.js'
export { Content } from './content.js'
export { markdownComponents } from '../../react/markdownComponents.js'
export { getStore } from './getStore.js'

/** The object that `next.config` exports. */
export type NextConfig = Record<string, Untyped>

/** Next loads its config in several processes. The first does the work, and those that it starts inherit its result. */
const STARTED = 'CONTEXTER_STORE_NEXT'

/** Next does not tell a config its folder, which is not the working directory after `next dev site`. */
function folderOfCaller(): string {
  const file = /(file:\/\/\/|(?<=\(|at )(?:\/|[A-Z]:\\))[^\n]*next\.config\.[\w.]+/.exec(
    new Error().stack ?? '',
  )?.[0]
  return file ? path.dirname(file.startsWith('file:') ? fileURLToPath(file) : file) : process.cwd()
}

/** Where browsers fetch published files: from Next's own folder in a build, and through a rewrite in development. */
const STATIC = '/_next/static/contexter/'

/** Returns the URL of the development server's files. */
async function start(
  folder: string,
  modules: string,
  next: NextConfig,
  options: NextOptions,
  isLive: boolean,
): Promise<string> {
  const { basePath = '', assetPrefix, cacheComponents, experimental } = next
  const project = await openNextProject(folder, next, options, isLive)
  // Earlier releases kept a development server's files here, and a build would ship them.
  fs.rmSync(path.join(folder, 'public', '_contexter'), { recursive: true, force: true })
  if (isLive)
    return developSite(
      project,
      modules,
      basePath + STATIC,
      Boolean(cacheComponents ?? experimental?.cacheComponents),
    )
  await buildForNext(project, modules, (assetPrefix || basePath).replace(/\/$/, '') + STATIC)
  return ''
}

async function withRewrite({ rewrites }: NextConfig, url: string): Promise<object> {
  const given = (await rewrites?.()) ?? []
  const own = Array.isArray(given) ? { afterFiles: given } : given
  return {
    ...own,
    beforeFiles: [{ source: `${STATIC}:path*`, destination: `${url}/:path*` }, ...(own.beforeFiles ?? [])],
  }
}

/** Wraps the export of `next.config`. Apply it last, as it gives a function. */
export function withContexter(
  nextConfig: object = {},
  options: NextOptions = {},
): (phase: string, context: object) => Promise<NextConfig> {
  const project = folderOfCaller()
  return async (phase, context) => {
    const next: NextConfig = await (typeof nextConfig === 'function'
      ? nextConfig(phase, context)
      : nextConfig)
    const isLive = phase === 'phase-development-server'
    if (!isLive && phase !== 'phase-production-build') return next
    const modules = path.join(project, '.contexter', isLive ? 'dev' : 'build')
    const run = `${phase} ${project} `
    if (!process.env[STARTED]?.startsWith(run))
      process.env[STARTED] = run + (await start(project, modules, next, options, isLive))
    const aliases = (spell: (file: string) => string): Record<string, string> =>
      Object.fromEntries(
        Object.entries(MODULES).map(([name, alias]) => [alias, spell(path.join(modules, `${name}.js`))]),
      )
    return {
      ...next,
      ...(isLive && { rewrites: () => withRewrite(next, process.env[STARTED]!.slice(run.length)) }),
      experimental: {
        ...next.experimental,
        // A route that only calls getStore then gets none of the client components that MDX pages import.
        optimizePackageImports: [
          ...(next.experimental?.optimizePackageImports ?? []),
          'contexter-store/next',
        ],
      },
      turbopack: {
        ...next.turbopack,
        resolveAlias: { ...next.turbopack?.resolveAlias, ...aliases((file) => specifierFrom(project, file)) },
      },
      webpack(config: NextConfig, more: unknown) {
        Object.assign(config.resolve.alias, aliases(String))
        return next.webpack?.(config, more) ?? config
      },
      compiler: {
        ...next.compiler,
        async runAfterProductionCompile(build: { distDir: string }) {
          publish(modules, path.resolve(project, build.distDir, 'static'))
          await next.compiler?.runAfterProductionCompile?.(build)
        },
      },
    }
  }
}
