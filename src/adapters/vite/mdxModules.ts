import { hashOf } from '../../site/bake.js'
import { withSpecifiers } from '../../site/mdx/imports.js'
import type { Site } from '../../site/site.js'
import type { Eventually } from '../../util/eventually.js'

const MDX_NAME = 'virtual:contexter-mdx/'

/** The module of an MDX page. The bundler's errors show it, so the path stays readable. A browser imports each `version` once. */
export const mdxId = (relative: string, version = 'page'): string =>
  `${MDX_NAME}${relative.slice(1).replace(/[^\w./-]+/g, (text) => `~${Buffer.from(text).toString('hex')}~`)}/${version}.js`

/** The page that a module id belongs to, if it is an MDX page's module. */
export const pageOfId = (id: string | undefined): string | undefined =>
  id?.startsWith(MDX_NAME)
    ? id
        .slice(MDX_NAME.length - 1, id.lastIndexOf('/'))
        .replace(/~(\w+)~/g, (_all, hex: string) => Buffer.from(hex, 'hex').toString())
    : undefined

const MOST_NAMED = 5

/** The error for imports that cannot be found, given the pages that have each. A bundler would show only its first few errors. */
export const missingImportsError = (pagesOf: ReadonlyMap<string, ReadonlySet<string>>): string =>
  [...pagesOf.keys()]
    .sort()
    .map((specifier) => {
      const [first, ...others] = [...pagesOf.get(specifier)!].sort()
      const more = others.length > MOST_NAMED ? `, and ${others.length - MOST_NAMED} more` : ''
      const also = others.length > 0 ? ` Also in ${others.slice(0, MOST_NAMED).join(', ')}${more}.` : ''
      return `Cannot render ${first}: it imports "${specifier}", which cannot be found.${also}\n`
    })
    .join('') + 'Install or write what is missing, or name a stand-in in Vite\'s "resolve.alias".'

/** A page's module. `idOf` names the module of another page that it imports. */
async function codeOf(
  site: Site,
  relative: string,
  idOf: (page: string) => Eventually<string>,
): Promise<string> {
  const compiled = await site.compile(relative, 'module')
  const specifiers = compiled.imports.map(async ({ specifier }) => {
    const page = site.resolveImport(relative, specifier)?.page
    return page ? idOf(page) : specifier
  })
  return withSpecifiers(compiled, await Promise.all(specifiers))
}

export const builtMdxCode = (site: Site, relative: string): Promise<string> =>
  codeOf(site, relative, (page) => mdxId(page))

/** In development, a page's code names the versions of the pages that it imports. `above` stops import cycles. */
export const liveMdxCode = (site: Site, relative: string, above: readonly string[] = []): Promise<string> =>
  codeOf(site, relative, (page) =>
    above.includes(page) ? mdxId(page) : liveMdxId(site, page, [...above, relative]),
  )

export const liveMdxId = async (site: Site, relative: string, above?: readonly string[]): Promise<string> =>
  mdxId(relative, hashOf(await liveMdxCode(site, relative, above)))
