// How far each part of the screen is scrolled, kept in the browser's history entry, so that Back and a reload return to it.

const SAVE_MS = 150

let unsaved: { hash: string; tops: Record<string, number> } | undefined
let timer: ReturnType<typeof setTimeout> | undefined

export function flushScroll(): void {
  clearTimeout(timer)
  if (unsaved?.hash === location.hash) history.replaceState({ ...history.state, ...unsaved.tops }, '')
  unsaved = undefined
}

export function keepScroll(name: string, top: number): void {
  unsaved = {
    hash: location.hash,
    tops: { ...(unsaved?.hash === location.hash && unsaved.tops), [name]: top },
  }
  clearTimeout(timer)
  timer = setTimeout(flushScroll, SAVE_MS)
}

export const keptScroll = (name: string): number | undefined => history.state?.[name]

addEventListener('beforeunload', flushScroll)
