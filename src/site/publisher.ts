import fs from 'node:fs'
import path from 'node:path'
import { warnOnce } from '../config/formatProblem.js'
import type { LoadedConfig } from '../config/loadConfig.js'
import { cacheFolderOf } from '../ingest/node/host.js'
import { writeAtomically } from '../ingest/node/writeAtomically.js'
import { hashOf } from './bake.js'
import { isImageName, withoutLocation } from './images/location.js'

/** Every file that a build publishes passes through here, except the variants that sharp makes without metadata. */
export class Publisher {
  #warn: (line: string) => void

  constructor(
    private config: LoadedConfig,
    warn: (line: string) => void,
  ) {
    this.#warn = warnOnce(warn)
  }

  /** The bytes to publish for a file with these bytes. */
  prepare(name: string, bytes: Uint8Array): Uint8Array {
    const cleaned = withoutLocation(name, bytes)
    if (!cleaned || this.config.site.resize) return cleaned ?? bytes
    this.#warn(
      `contexter-store: ${name} is published with its GPS position. Set the option "resize", which removes that.`,
    )
    return bytes
  }

  /** For an image that a bundler publishes out of our reach: the copy that it must take in its place, if there is one. */
  substituteFor(file: string): string | undefined {
    if (!isImageName(file) || /[\\/]node_modules[\\/]/.test(file) || !fs.existsSync(file)) return undefined
    const bytes = fs.readFileSync(file)
    const prepared = this.prepare(file, bytes)
    if (prepared === bytes) return undefined
    const cache = cacheFolderOf(this.config.options.cache)
    const copy = path.resolve(cache, 'images', hashOf(prepared), path.basename(file))
    writeAtomically(copy, prepared)
    return copy.replaceAll('\\', '/')
  }
}
