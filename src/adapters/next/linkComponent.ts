import { createElement, type ComponentType } from 'react'

type Anchor = ComponentType<{ href?: string }>

const wrappers = new WeakMap<Anchor, Anchor>()

/** `next/link` adds the base path itself, so a component in place of `a` gets an `href` without it. */
export function withoutBaseInLinks(
  components: object | undefined,
  base: string | undefined,
): object | undefined {
  const { a: Link } = (components ?? {}) as { a?: Anchor | string }
  if (!base || !Link || typeof Link === 'string') return components
  if (!wrappers.has(Link))
    wrappers.set(Link, ({ href, ...props }) =>
      createElement(Link, { ...props, href: href?.startsWith(base) ? href.slice(base.length - 1) : href }),
    )
  return { ...components, a: wrappers.get(Link) }
}
