export const SITE_NAME = 'contexter-store'

/** A page's `url` has no base path, so that a router can use it. */
export const href = (url = '/'): string => import.meta.env.BASE_URL + url.slice(1)

export const titleFor = (title = 'Not found'): string =>
  title === SITE_NAME ? title : `${title} · ${SITE_NAME}`
