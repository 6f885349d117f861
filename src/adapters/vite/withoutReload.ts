import upath from 'upath'
import type { ViteDevServer } from 'vite'

/**
 * Vite reloads pages when an HTML file changes that is not a script module, even if only Tailwind reads it. An empty
 * module prevents that.
 */
export async function withoutReload<Module extends object>(
  root: string,
  { file, modules, server }: { file: string; modules: readonly Module[]; server: ViteDevServer },
  graph: { ensureEntryFromUrl(url: string): Promise<Module> },
): Promise<Module[] | undefined> {
  const isBelow = (folder: string, path: string): boolean => `${path}/`.startsWith(`${upath.toUnix(folder)}/`)
  // Where the folder holds the app itself, the file may be the app's own page.
  const isContent = isBelow(root, file) && !isBelow(root, server.config.root)
  if (!isContent || !file.endsWith('.html')) return undefined
  return [
    ...modules,
    Object.assign(await graph.ensureEntryFromUrl('/@contexter-store-idle'), { isSelfAccepting: true }),
  ]
}
