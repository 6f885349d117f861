import { useEffect, useState, type RefObject } from 'react'

/** Before it is measured, as on a server. */
const FIRST_ROWS = 40
/** Rows are added in steps of this many, which also stay beyond each edge. */
const STEP = 8

/** The range of the rows that a scrolling element shows. */
export function useRowsInView(
  scroller: RefObject<HTMLElement | null>,
  rowHeight: number,
): [start: number, end: number] {
  const [start, setStart] = useState(0)
  const [count, setCount] = useState(FIRST_ROWS)
  useEffect(() => {
    const element = scroller.current!
    function measure(): void {
      setStart(Math.max(0, Math.floor(element.scrollTop / rowHeight / STEP) - 1) * STEP)
      setCount(Math.max(FIRST_ROWS, Math.ceil(element.clientHeight / rowHeight) + 3 * STEP))
    }
    const observer = globalThis.ResizeObserver && new ResizeObserver(measure)
    observer?.observe(element)
    element.addEventListener('scroll', measure, { passive: true })
    return () => (observer?.disconnect(), element.removeEventListener('scroll', measure))
  }, [scroller, rowHeight])
  return [start, start + count]
}
