// Which sizes an image gets. A page in development works that out by itself, so this runs in the browser too.

import type { ImageFormat, ResizeOptions } from '../../config/resizeOptions.js'
import type { FileRecord, ImageAttributes } from '../../store/types.js'
import { encodePath } from '../../util/paths.js'

export interface Variant {
  readonly width: number
  readonly format: ImageFormat
}

/** An image's attributes, and a `<source>` for each better format. */
export interface Resized extends Required<ImageAttributes> {
  readonly sources: readonly { readonly type: string; readonly srcSet: string }[]
}

/** An image's variants, the largest in the fallback format last. SVG has none. */
export function variantsOf(
  record: FileRecord | undefined,
  resize: boolean | ResizeOptions | undefined,
): Variant[] {
  const own: number | undefined = record?.data?.dimensions?.width
  if (!resize || !own || record!.type !== 'image' || /svg/i.test(record!.path.ext)) return []
  const { widths = [640, 1280, 1920], formats = ['webp'] } = resize === true ? {} : resize
  const fitting = [...new Set(widths.map((width) => Math.min(width, own)))].sort((a, b) => a - b)
  return formats.flatMap((format) => fitting.map((width) => ({ width, format })))
}

export function toResized(
  record: FileRecord,
  variants: readonly Variant[],
  urlOf: (variant: Variant) => string,
): Resized | undefined {
  const largest = variants.at(-1)
  if (!largest) return undefined
  const sources = [...new Set(variants.map(({ format }) => format))].map((format) => ({
    type: `image/${format}`,
    srcSet: variants
      .flatMap((one) => (one.format === format ? `${urlOf(one)} ${one.width}w` : []))
      .join(', '),
  }))
  const { width, height } = record.data.dimensions
  return {
    src: urlOf(largest),
    srcSet: sources.pop()!.srcSet,
    width: largest.width,
    height: Math.max(1, Math.round((height * largest.width) / width)),
    sources,
  }
}

/** In development, each variant is encoded when its URL is requested. */
export const liveResized = (
  base: string,
  record: FileRecord | undefined,
  resize: boolean | ResizeOptions | undefined,
): Resized | undefined =>
  record &&
  toResized(record, variantsOf(record, resize), ({ width, format }) => {
    const { mtimeMs, size } = record.stats!
    return `${base}@image/${width}.${format}@${mtimeMs}-${size}${encodePath(record.path.relative)}`
  })

export const withoutSources = ({ sources: _sources, ...image }: Resized): ImageAttributes => image
