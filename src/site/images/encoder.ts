import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { importPeer } from '../../formats/optionalPeer.js'
import { writeAtomically } from '../../ingest/node/writeAtomically.js'
import type { Untyped } from '../../util/untyped.js'
import { toError } from '../../util/values.js'
import type { Variant } from './plan.js'

/** AVIF at sharp's own effort takes five times as long. */
const SETTINGS = { webp: {}, avif: { effort: 3 }, jpeg: { mozjpeg: true }, png: {} }

/** sharp sees only the first frame of an animated PNG or AVIF. */
const isAnimation = (bytes: Buffer, { pages = 1 }: Untyped): boolean =>
  pages > 1 || /^\x89PNG(?:(?!IDAT)[^])*acTL|^.{4}ftypavis/s.test(bytes.toString('latin1', 0, 2 ** 16))

class UndecodableImage extends Error {}

/** Makes an image's variants, and keeps each in a file that is named by the original's bytes. */
export class Encoder {
  /** How many variants were not in the cache. */
  encoded = 0
  #folder: string

  constructor(
    cacheFolder: string,
    private warn: (message: string) => void,
  ) {
    this.#folder = path.resolve(cacheFolder, 'images')
  }

  /** The files that hold the variants. Undefined for an animation and, with a warning, for an undecodable image. */
  filesOf(relative: string, bytes: Buffer, variants: readonly Variant[]): Promise<string[] | undefined> {
    return this.#encode(bytes, variants).catch((thrown: unknown) => {
      if (!(thrown instanceof UndecodableImage)) throw thrown
      return void this.warn(
        `contexter-store: ${relative} cannot be resized, and is published as it is: ${thrown.message}`,
      )
    })
  }

  async #encode(bytes: Buffer, variants: readonly Variant[]): Promise<string[] | undefined> {
    const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 32)
    const files = variants.map(({ width, format }) => path.join(this.#folder, `${hash}-${width}.${format}`))
    if (files.every((file) => fs.existsSync(file))) return files
    const { default: sharp } = await importPeer('sharp').catch((cause: unknown) =>
      Promise.reject(new Error(`Cannot use the option "resize". ${toError(cause).message}`)),
    )
    const undecodable = (cause: unknown): never => {
      throw new UndecodableImage(toError(cause).message.split('\n')[0])
    }
    const metadata = await sharp(bytes).metadata().catch(undecodable)
    if (isAnimation(bytes, metadata)) return undefined
    for (const [i, { width, format }] of variants.entries()) {
      if (fs.existsSync(files[i]!)) continue
      const image = sharp(bytes, { failOn: 'error' }).rotate().resize({ width, withoutEnlargement: true })
      // A profile for CMYK or grey would not describe the result, so those are converted to sRGB.
      if (/rgb/.test(metadata.space)) image.keepIccProfile()
      if (format === 'jpeg') image.flatten({ background: 'white' })
      const output: Buffer = await image.toFormat(format, SETTINGS[format]).toBuffer().catch(undecodable)
      // A build that is killed must not leave half a file under a name that the next one trusts.
      writeAtomically(files[i]!, output)
      this.encoded++
    }
    return files
  }
}
