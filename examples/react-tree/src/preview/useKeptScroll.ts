import { useSelector } from 'contexter-store/react'
import { useEffect, type RefObject } from 'react'
import { selectVisit } from '../place'
import { keepScroll, keptScroll } from '../scroll'

/** Keeps an element's scroll position with the visit, and returns to it as soon as the content is long enough. */
export function useKeptScroll(name: string, scroller: RefObject<HTMLElement | null>): void {
  const visit = useSelector(selectVisit)
  useEffect(() => {
    const element = scroller.current
    if (!element) return
    let wanted = keptScroll(name)
    function restore(): void {
      if (wanted === undefined || element!.scrollHeight - element!.clientHeight < wanted - 1) return
      element!.scrollTop = wanted
      wanted = undefined
    }
    const observer = new MutationObserver(restore)
    const onScroll = (): void => ((wanted = undefined), keepScroll(name, element.scrollTop))
    restore()
    observer.observe(element, { childList: true, subtree: true })
    element.addEventListener('scroll', onScroll, { passive: true })
    return () => (observer.disconnect(), element.removeEventListener('scroll', onScroll))
  }, [name, scroller, visit])
}
