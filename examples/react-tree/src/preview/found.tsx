// Shows what a search has found.
import { useSelector } from 'contexter-store/react'
import { useEffect, useMemo, useRef, type ReactNode, type RefObject } from 'react'
import { isMap, textOf } from '../format'
import { selectPlace, selectVisit } from '../place'
import { keptScroll } from '../scroll'

/** Matches the found words, in a group, so that splitting by it keeps them. */
export const toFinder = (find: string | undefined): RegExp | undefined =>
  find?.trim()
    ? new RegExp(
        `(${find
          .trim()
          .split(' ')
          .sort((a, b) => b.length - a.length)
          .map((word) =>
            word.replace(/[^\p{L}\p{N}]/gu, (sign) => `\\u{${sign.codePointAt(0)!.toString(16)}}`),
          )
          .join('|')})`,
        'iu',
      )
    : undefined

export function useFinder(): RegExp | undefined {
  const find = useSelector((state) => selectPlace(state).find)
  return useMemo(() => toFinder(find), [find])
}

/** How many of the found words a value has, in its keys too. */
export function matchesIn(value: unknown, finder: RegExp | undefined, found = new Set<string>()): number {
  if (!finder) return 0
  if (Array.isArray(value)) for (const item of value) matchesIn(item, finder, found)
  else if (isMap(value)) matchesIn(Object.entries(value), finder, found)
  else
    textOf(value)
      .split(finder)
      .forEach((part, i) => i % 2 && found.add(part.toLowerCase()))
  return found.size
}

/** The first of some values with the most of the found words, or -1. */
export function bestMatch(values: readonly unknown[], finder: RegExp | undefined): number {
  const counts = finder ? values.map((value) => matchesIn(value, finder)) : []
  const most = counts.reduce((a, b) => Math.max(a, b), 0)
  return most > 0 ? counts.indexOf(most) : -1
}

export function Marked({ text }: { text: string }): ReactNode {
  const finder = useFinder()
  return finder ? text.split(finder).map((part, i) => (i % 2 ? <mark key={i}>{part}</mark> : part)) : text
}

/** A ref for an element. Once it has a mark, that is brought into view, once for each visit. */
export function useMarkInView<T extends HTMLElement>(): RefObject<T | null> {
  const [element, shown] = [useRef<T>(null), useRef<number>(undefined)]
  const visit = useSelector(selectVisit)
  useEffect(() => {
    const mark =
      shown.current !== visit &&
      keptScroll('content') === undefined &&
      (element.current?.querySelector('.best mark') ?? element.current?.querySelector('mark'))
    if (!mark) return
    shown.current = visit
    mark.scrollIntoView({ block: 'center' })
  })
  return element
}
