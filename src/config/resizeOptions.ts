/** A format that resized images can have. */
export type ImageFormat = 'webp' | 'avif' | 'jpeg' | 'png'

/** How a site's images are resized. */
export interface ResizeOptions {
  /**
   * In pixels. No image is enlarged.
   * @default [640, 1280, 1920]
   */
  widths?: readonly number[]
  /**
   * The best first. With several, a page's image becomes a `<picture>`, and the last is the fallback.
   * @default ['webp']
   */
  formats?: readonly ImageFormat[]
  /** The `sizes` attribute of images in pages. By default, the viewport's width up to the image's own. */
  sizes?: string
}
