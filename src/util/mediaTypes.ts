const TYPES = new Map([
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.gif', 'image/gif'],
  ['.webp', 'image/webp'],
  ['.avif', 'image/avif'],
  ['.svg', 'image/svg+xml'],
])

/** Only images are served as what they are. Anything else is text, which no browser runs. */
export const mediaTypeOf = (ext: string): string =>
  TYPES.get(ext.toLowerCase()) ?? 'text/plain; charset=utf-8'
