import * as runtime from 'react/jsx-runtime'
import type { Compiled } from '../../api/feed.js'
import { encodePath } from '../../util/paths.js'
import type { Loaders } from './generated.js'

/**
 * In development an MDX page does not pass the bundler, which would compile all pages to show one. Its code comes from
 * `request`, and what it imports from `loaders`.
 */
export async function evaluateMdx(
  path: string,
  request: (route: string) => Promise<string>,
  loaders: Loaders,
  above: readonly string[] = [],
): Promise<{ default: Compiled }> {
  function load(name: string): Promise<unknown> {
    if (above.includes(name)) throw new Error(`${name} imports itself, through ${path}.`)
    if (name.startsWith('/')) return evaluateMdx(name, request, loaders, [...above, path])
    if (!Object.hasOwn(loaders, name))
      throw new Error(`${path} imports ${name}, which is not bundled yet. Reload the page.`)
    return loaders[name]!()
  }
  const code = await request(`@mdx${encodePath(path)}`)
  return new Function('_load', `return async function () {${code}\n}`)(load)({
    ...runtime,
    baseUrl: `file://${encodePath(path)}`,
  })
}
