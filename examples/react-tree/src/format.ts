export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
}

export const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date)

/** A folder's path as a glob that matches only itself, with a slash at its end. */
export const globOf = (folder: string): string =>
  folder.replace(/[^\w/ -]/g, (sign) => (sign < '\x7f' ? `\\${sign}` : sign)).replace(/\/?$/, '/')

/** A value as it is typed: text without quotes, and lists and maps as JSON. */
export const textOf = (value: unknown): string =>
  value instanceof Date
    ? String(value.toJSON())
    : typeof value === 'object'
      ? JSON.stringify(value)
      : String(value ?? '')

/** A value as a table shows it: a plain list with commas, and a date without a time that only says midnight. */
export const cellTextOf = (value: unknown): string =>
  Array.isArray(value) && value.every((item) => typeof item === 'string' || item instanceof Date)
    ? value.map(cellTextOf).join(', ')
    : value instanceof Date
      ? textOf(value).replace('T00:00:00.000Z', '')
      : textOf(value)
