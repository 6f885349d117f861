// What `contexter-store/next` is to a server component.

import { createElement, type ReactElement, type ReactNode } from 'react'
import type { ContentProps } from '../../react/content.js'
import type { AnyPath } from '../../selectors/types.js'
import { internalsOf } from '../../store/openStore.js'
import { hasPart, pathIn, recordIn, type Store } from '../../store/state.js'
import { opened } from './opened.js'

/** The store, in a server component, a route handler, `generateStaticParams` or `generateMetadata`. */
export async function getStore(): Promise<Store> {
  return (await opened()).store
}

/** A Markdown, HTML or MDX page, as a server component. */
export async function Content<Path extends AnyPath>({
  path,
  slot,
  components,
  ...props
}: ContentProps<Path>): Promise<ReactElement | null> {
  const store = await getStore()
  const { feed } = internalsOf(store)
  const relative = pathIn(store.getState(), path)
  if (!hasPart(recordIn(store.getState(), relative), slot)) return null
  const compiled = slot === undefined && (await feed.compiled!(relative))
  return compiled
    ? createElement('div', { ...props, key: path }, compiled({ components }) as ReactNode)
    : createElement('div', {
        ...props,
        dangerouslySetInnerHTML: { __html: await feed.render(relative, slot) },
      })
}
