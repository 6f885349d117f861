/** The path that the site is served under. Vite's `base` may lack its last slash, or be a whole URL. */
export const BASE = new URL(import.meta.env.BASE_URL, 'http://host').pathname.replace(/\/?$/, '/')

export const href = (url = '/'): string => BASE + url.slice(1)

/** Text that is not valid in a URL, such as `100%`, stays as it is. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
