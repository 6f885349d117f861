import {
  createElement,
  useContext,
  useMemo,
  useSyncExternalStore,
  type HTMLAttributes,
  type ReactElement,
  type ReactNode,
} from 'react'
import type { Compiled } from '../api/feed.js'
import type { AnyPath, KnownPath } from '../selectors/types.js'
import { isFileWithSlot, pathIn, recordIn } from '../store/state.js'
import { elementsOf } from './elementsOf.js'
import { useStable } from './hooks.js'
import { AdaptComponents, useStore } from './provider.js'
import { Resource } from './resource.js'
import { resourceOf } from './resourceCache.js'

type Output = string | Compiled | undefined

const NOTHING = new Resource(() => undefined)

/** A file's output as `render` gives it or, with `mdx`, as a compiled page. */
function useOutput(path: string, slot: string | undefined, mdx: boolean): Output {
  const store = useStore()
  const relative = useStable((state) => {
    const record = recordIn(state, pathIn(state, path))
    return isFileWithSlot(record, slot) ? record.path.relative : undefined
  })
  const output: Resource<Output> = relative
    ? resourceOf(store, [relative, slot, mdx], () => store.rendering(relative, { slot, mdx }))
    : NOTHING
  return output.unwrap(useSyncExternalStore(output.subscribe, output.get, output.get))
}

/** A page's HTML, or undefined where there is no such file. It suspends the first time, and then follows edits. */
export const useRendered = <Path extends AnyPath>(
  path: KnownPath<Path>,
  options?: { slot?: string },
): string | undefined => useOutput(path, options?.slot, false) as string | undefined

/** The props of `Content`. Any others go to its `<div>`. */
export interface ContentProps<Path extends string = string> extends Omit<
  HTMLAttributes<HTMLDivElement>,
  'children' | 'dangerouslySetInnerHTML'
> {
  /** The page's path from the root. */
  path: KnownPath<Path>
  /** Shows this named section, in place of the page's main text. */
  slot?: string
  /** For MDX: components by name, also in place of elements such as `a`. Through `markdownComponents`, for Markdown too. */
  components?: object
}

/**
 * Renders a Markdown, HTML or MDX page, and follows its edits. It suspends until the page is loaded.
 * @example <Content path="/about.md" className="prose" />
 */
export function Content<Path extends AnyPath>({
  path,
  slot,
  components,
  ...props
}: ContentProps<Path>): ReactElement | null {
  const output = useOutput(path, slot, true)
  const own = useContext(AdaptComponents)(components) ?? components
  const html = useMemo(() => ({ __html: output }), [output])
  if (output === undefined) return null
  // Called, and not mounted as a new component, so that the components in it keep their state through an edit.
  const children = typeof output === 'function' ? output({ components: own }) : elementsOf(output, own)
  return children === undefined
    ? createElement('div', { ...props, dangerouslySetInnerHTML: html })
    : createElement('div', { ...props, key: path }, children as ReactNode)
}
