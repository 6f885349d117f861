import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { specifierFrom } from '../../config/specifierFrom.js'
import type { Untyped } from '../../store/types.js'
import { CLIENT_MODULE, SERVER_MODULE } from './generated.js'
import { builtFilesIn, modulesIn, runProject, type NextOptions } from './project.js'

export type { NextOptions } from './project.js'
export { Content, getStore } from './server.js'

type NextConfig = Record<string, Untyped>

/** Next loads its config in several processes. The first does the work, and those that it starts inherit this. */
const STARTED = 'CONTEXTER_STORE_NEXT'

/** Next does not tell a config its folder, which is not the working directory after `next dev site`. */
function folderOfCaller(): string {
  const file = /(file:\/\/\/|(?<=\(|at )(?:\/|[A-Z]:\\))[^\n]*next\.config\.[\w.]+/.exec(
    new Error().stack ?? '',
  )?.[0]
  return file ? path.dirname(file.startsWith('file:') ? fileURLToPath(file) : file) : process.cwd()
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
    if (process.env[STARTED] !== `${phase} ${project}`) {
      await runProject(project, next, options, isLive)
      process.env[STARTED] = `${phase} ${project}`
    }
    const aliases = (spell: (file: string) => string): Record<string, string> => ({
      [SERVER_MODULE]: spell(path.join(modulesIn(project, isLive), 'server.js')),
      [CLIENT_MODULE]: spell(path.join(modulesIn(project, isLive), 'client.js')),
    })
    return {
      ...next,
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
          const filter = (file: string): boolean => !file.endsWith('.gitignore')
          fs.cpSync(builtFilesIn(project), path.resolve(project, build.distDir, 'static/contexter'), {
            recursive: true,
            filter,
          })
          await next.compiler?.runAfterProductionCompile?.(build)
        },
      },
    }
  }
}
