import { SOURCES, type Rewritten } from '../../formats/page/rewriteUrls.js'
import type { Resized } from './plan.js'

type ValueOf = (name: string) => string | undefined

/** A size keeps the page from jumping as the image loads. An author's own stays. */
export const sizeAttributes = (
  valueOf: ValueOf,
  { width, height }: { width?: number; height?: number } = {},
): Rewritten =>
  width && height && !(valueOf('width') ?? valueOf('height'))
    ? { width: String(Math.round(width)), height: String(Math.round(height)) }
    : {}

export function resizedAttributes(
  valueOf: ValueOf,
  image: Resized,
  chosenSizes: string | undefined,
): Rewritten {
  const shown = Number(valueOf('width')) || image.width
  const sizes = valueOf('sizes') ?? chosenSizes ?? `(max-width: ${shown}px) 100vw, ${shown}px`
  return {
    src: image.src,
    srcset: image.srcSet,
    ...(!valueOf('sizes') && { sizes }),
    ...sizeAttributes(valueOf, image),
    [SOURCES]: image.sources.map(({ type, srcSet }) => ({ type, srcset: srcSet, sizes })),
  }
}
