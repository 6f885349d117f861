import upath from 'upath'
import type { Connect, ViteDevServer } from 'vite'

/** Vite 5 and 6 check the `Host` header only after the plugins' routes, so theirs is run first. */
export const hostCheck =
  (server: ViteDevServer): Connect.NextHandleFunction =>
  (request, response, next) => {
    const check = server.middlewares.stack
      .map(({ handle }) => handle as Connect.NextHandleFunction)
      .find(({ name }) => /host(?:Check|Validation)Middleware/i.test(name))
    return check ? check(request, response, next) : next()
  }

/** As a middleware, Vite reloads every page for an HTML file that is no module. An idle module stands in for it. */
export async function withoutReload<Module extends object>(
  root: string,
  { file, modules, server }: { file: string; modules: readonly unknown[]; server: ViteDevServer },
  graph: { ensureEntryFromUrl(url: string): Promise<Module> },
): Promise<Module[] | undefined> {
  const isBelow = (folder: string, path: string): boolean => `${path}/`.startsWith(`${upath.toUnix(folder)}/`)
  // Where the folder holds the app itself, the file may be the app's own page.
  const isContent = isBelow(root, file) && !isBelow(root, server.config.root)
  const wouldReload = server.config.server.middlewareMode && file.endsWith('.html') && modules.length === 0
  if (!isContent || !wouldReload) return undefined
  return [Object.assign(await graph.ensureEntryFromUrl('/@contexter-store-idle'), { isSelfAccepting: true })]
}
