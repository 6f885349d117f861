import { createElement, type ReactElement, type ReactNode } from 'react'
import type { ContentProps } from '../../react/content.js'
import type { AnyPath } from '../../selectors/types.js'
import { hasPart, pathIn, recordIn } from '../../store/state.js'
import { evaluateMdx } from './evaluate.js'
import { opened } from './opened.js'

/** A Markdown, HTML or MDX page, as a server component. */
export async function Content<Path extends AnyPath>({
  path,
  slot,
  components,
  ...props
}: ContentProps<Path>): Promise<ReactElement | null> {
  const { store, live } = await opened()
  const relative = pathIn(store.getState(), path)
  const record = recordIn(store.getState(), relative)
  if (!hasPart(record, slot)) return null
  if (slot !== undefined || !record.imports)
    return createElement('div', {
      ...props,
      dangerouslySetInnerHTML: { __html: await store.render(relative, { slot }) },
    })

  const { loaders } = await import(/* webpackMode: 'eager' */ 'contexter-store-generated-mdx')
  const page = live
    ? await evaluateMdx(relative, (route) => live.request(`${route}?at=${live.version}`), loaders)
    : await loaders[relative]!()
  return createElement('div', { ...props, key: path }, page.default({ components }) as ReactNode)
}
