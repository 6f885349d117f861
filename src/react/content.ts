import {
  createElement,
  useMemo,
  useSyncExternalStore,
  type HTMLAttributes,
  type ReactElement,
  type ReactNode,
} from 'react'
import type { Compiled } from '../api/feed.js'
import { internalsOf } from '../api/openStore.js'
import type { Store } from '../api/store.js'
import { targetsOf } from '../links/url.js'
import type { AnyPath, KnownPath } from '../selectors/types.js'
import { isFileWithSlot, pathIn, recordIn } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { elementsOf } from './elementsOf.js'
import { useStable } from './hooks.js'
import { useStore } from './provider.js'
import { Resource } from './resource.js'
import { resourceOf, type ResourceLoader } from './resourceCache.js'

type Output = string | Compiled | undefined

const NOTHING = new Resource(() => undefined)

function sourceOf(
  store: Store,
  relative: string,
  slot: string | undefined,
  mayBeCode: boolean,
): ResourceLoader<Output> {
  const { renderer } = internalsOf(store).feed
  const current = (): FileRecord | undefined => recordIn(store.getState(), relative)
  let shown = current()
  return {
    load: () => (
      (shown = current()),
      (mayBeCode && renderer.compiled!(relative)) || renderer.render(relative, slot)
    ),
    first: () => (mayBeCode ? undefined : renderer.cached?.(relative, slot)),
    reads({ path, type, url }, previous) {
      const page = current()
      const mayImport = page?.imports ?? (page?.partial && page.path.ext === '.mdx')
      if (!renderer.pagesRenderAlone || page?.type !== 'page' || mayImport || path.relative === relative)
        return true
      // A link shows only the target page's URL. An image also shows its size and version.
      if (previous && type === 'page' && url === previous.url) return false
      // A lazy index has no links.
      const isUnknown = page.partial ? !previous || type !== 'datafile' : shown?.partial && !previous
      return isUnknown || [page, shown].some((one) => targetsOf(one).includes(path.relative))
    },
  }
}

/** A file's output as `render` gives it or, for `Content`, as compiled MDX. */
function useOutput(path: string, slot: string | undefined, takesCode: boolean): Output {
  const store = useStore()
  const { renderer } = internalsOf(store).feed
  const relative = useStable((state) => {
    const record = recordIn(state, pathIn(state, path))
    return isFileWithSlot(record, slot) ? record.path.relative : undefined
  })
  const mayBeCode = takesCode && slot === undefined && Boolean(renderer.compiled)
  const view: Resource<Output> = relative
    ? resourceOf(store, [relative, slot, mayBeCode], sourceOf(store, relative, slot, mayBeCode))
    : NOTHING
  return view.unwrap(useSyncExternalStore(view.subscribe, view.get, view.get))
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
  const { renderer } = internalsOf(useStore()).feed
  const own = renderer.adapt?.(components) ?? components
  const html = useMemo(() => ({ __html: output }), [output])
  if (output === undefined) return null
  // Called, and not mounted as a new component, so that the components in it keep their state through an edit.
  const children = typeof output === 'function' ? output({ components: own }) : elementsOf(output, own)
  return children === undefined
    ? createElement('div', { ...props, dangerouslySetInnerHTML: html })
    : createElement('div', { ...props, key: path }, children as ReactNode)
}
