import { createElement, type ReactElement, type ReactNode } from 'react'
import { isMdxPath } from '../../formats/page/kinds.js'
import type { ContentProps } from '../../react/content.js'
import { elementsOf } from '../../react/elementsOf.js'
import type { AnyPath } from '../../selectors/types.js'
import { isFileWithSlot, pathIn, recordIn } from '../../store/state.js'
import { evaluateMdx } from './evaluate.js'
import { withoutBaseInLinks } from './linkComponent.js'
import { opened } from './opened.js'

/** A Markdown, HTML or MDX page, as a server component. */
export async function Content<Path extends AnyPath>({
  path,
  slot,
  components,
  ...props
}: ContentProps<Path>): Promise<ReactElement | null> {
  const { site, store, live } = await opened()
  const relative = pathIn(store.getState(), path)
  const record = recordIn(store.getState(), relative)
  if (!isFileWithSlot(record, slot)) return null
  const own = withoutBaseInLinks(components, site.linkBase)
  if (slot !== undefined || record.type !== 'page' || !isMdxPath(record.path, site.mdxExtensions)) {
    const html = await store.render(relative, { slot })
    const elements = elementsOf(html, own)
    return elements
      ? createElement('div', { ...props, key: path }, elements)
      : createElement('div', { ...props, dangerouslySetInnerHTML: { __html: html } })
  }

  const { loaders } = await import(/* webpackMode: 'eager' */ 'contexter-store-generated-mdx')
  const page = live
    ? await evaluateMdx(relative, (route) => live.request(`${route}?at=${live.version}`), loaders)
    : await loaders[relative]!()
  return createElement('div', { ...props, key: path }, page.default({ components: own }) as ReactNode)
}
