import { changesBetween } from '../store/changes.js'
import type { Core } from '../store/core.js'
import { mediaTypeOf } from '../util/mediaTypes.js'

/** Gives the files of a store in a browser URLs, each valid until its file changes. */
export class ObjectUrls {
  #urls = new Map<string, string>()

  /** `contentsOf` gives a file as a `Blob` or as bytes, if it has it at hand. */
  constructor(
    private core: Pick<Core, 'subscribe' | 'recordAt' | 'closed'>,
    private contentsOf: (relative: string) => Blob | Uint8Array | undefined,
  ) {
    core.subscribe((state, previous) => {
      if (this.#urls.size === 0) return
      const changed = changesBetween(previous, state).flatMap(({ path, before, after }) =>
        before?.stats === after?.stats ? [] : path,
      )
      for (const path of core.closed ? [...this.#urls.keys()] : changed) {
        URL.revokeObjectURL(this.#urls.get(path) ?? '')
        this.#urls.delete(path)
      }
    })
  }

  urlOf = (relative: string): string | undefined => {
    const record = this.core.recordAt(relative)
    if (record?.kind !== 'file' || this.core.closed) return undefined
    const contents = this.#urls.has(relative) ? undefined : this.contentsOf(relative)
    if (contents) {
      const type = mediaTypeOf(record.path.ext)
      // From a `blob:` URL, an SVG that is opened in a tab would run its scripts as this site.
      if (!type.includes('svg'))
        this.#urls.set(relative, URL.createObjectURL(new Blob([contents as BlobPart], { type })))
      else if (!(contents instanceof Blob))
        this.#urls.set(
          relative,
          `data:${type};base64,${btoa(Array.from(contents, (byte) => String.fromCharCode(byte)).join(''))}`,
        )
    }
    return this.#urls.get(relative)
  }
}
