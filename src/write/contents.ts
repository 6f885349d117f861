import type { Edited } from '../editing/recipe.js'
import { toWritable } from '../editing/toWritable.js'
import type { FileValue } from '../editing/types.js'
import { asWritten } from '../formats/asWritten.js'
import { codeOf, Fault, toFileError, unwritable } from '../formats/fault.js'
import { ALWAYS_FITS, collectGarbage, ensureRoom } from '../formats/heap.js'
import { ONE_DOCUMENT, type Parsed, type Plugin } from '../formats/plugin.js'
import { decode, tidy, type Decoded } from '../formats/text/decode.js'
import { decodeAs } from '../formats/text/decodeAs.js'
import { encodeLike } from '../formats/text/encode.js'
import { loadGuesser, sourceInMemory, type DiskSource } from '../ingest/disk/source.js'
import type { FileError, Problem } from '../store/types.js'
import { attempt, quietly } from '../util/eventually.js'
import { describePath, type FilePath } from '../util/paths.js'
import { isSameData, toError } from '../util/values.js'
import { checkReadBack, unreadable } from './checkReadBack.js'
import type { WriteContext } from './context.js'

/** A file's new bytes, and what its author should know about them. */
export interface Written {
  readonly bytes: Uint8Array
  readonly warnings?: readonly Problem[]
}

const NEW: Decoded = { text: '', encoding: 'utf-8' }
const HUGE = 8 * 2 ** 20
const NO_BYTES = new Uint8Array()

const isLimit = (thrown: unknown): boolean => codeOf(thrown) === 'LIMIT'

/** Turns one file's bytes into text and values, and back. It touches no disk. */
export class Contents {
  #path: FilePath

  constructor(
    private context: WriteContext,
    relative: string,
  ) {
    this.#path = describePath(context.disk.root, relative)
  }

  /** Undefined for a binary file. */
  async textOf(bytes: Uint8Array): Promise<string | undefined> {
    const decoded = await quietly(() => this.#decode(bytes))
    return decoded && tidy(decoded.text)
  }

  /** A file's values as they are written. `bytes` must have been read from the disk just now. */
  async valueOf(bytes: Uint8Array): Promise<FileValue> {
    const plugin = this.#plugin()
    const record =
      plugin.filetype === 'datafile' &&
      asWritten(plugin) === plugin &&
      this.context.currentRecord(this.#path.relative)
    return toWritable(record || (await this.#parse(bytes)), this.#path.relative)
  }

  async fromText(text: string, old: Uint8Array | undefined): Promise<Uint8Array> {
    const decoded = old?.length ? await quietly(() => this.#decode(old)) : undefined
    return decoded ? encodeLike(text, decoded, old!) : new TextEncoder().encode(text)
  }

  /** New bytes that differ from the old as little as they can, and that the store reads as exactly this value. */
  async fromValue(edited: Edited, old?: { bytes: Uint8Array; value: FileValue }): Promise<Written> {
    const { limits, validate } = this.context
    const { file, trace } = edited
    const plugin = this.#plugin()
    const after = {
      ...file,
      ...(typeof file.content === 'string' && { content: file.content.replace(/\r\n?/g, '\n') }),
    }
    const warnings = [...edited.warnings]
    if (old && isSameData(after, old.value)) return { bytes: old.bytes, warnings }

    // The old text, the new one, and a copy of each while they are joined.
    if (old && old.bytes.length > ALWAYS_FITS) ensureRoom(old.bytes.length * 6)
    const decoded = old ? await this.#decode(old.bytes) : NEW
    const warn = (warning: FileError): void => void warnings.push({ path: this.#path.relative, ...warning })
    const previous = { ...old?.value, text: tidy(decoded.text), path: this.#path, limits, trace, warn }
    const text = await attempt(
      () => plugin.stringify!(after, previous),
      (thrown) => Promise.reject(isLimit(thrown) ? thrown : unwritable(toError(thrown).message)),
    )
    const bytes = encodeLike(text, decoded, old?.bytes ?? NO_BYTES)

    const parsed = await this.#parse(bytes).catch((thrown: unknown) =>
      Promise.reject(isLimit(thrown) ? thrown : unreadable(thrown, previous.text)),
    )
    const isOneDocument = warnings.some(({ code }) => code === ONE_DOCUMENT)
    checkReadBack(
      isOneDocument ? { data: after.data[0] } : after,
      toWritable(parsed, this.#path.relative),
      previous.text,
    )
    const reader = asWritten(plugin) === plugin ? { ...plugin, parse: () => parsed } : plugin
    const error = (await validate(reader, this.sourceOf(bytes)))?.error
    if (error)
      throw new Fault(['SCHEMA', 'PLUGIN'].includes(error.code) ? 'SCHEMA' : 'UNWRITABLE', error.message)
    return { bytes, warnings }
  }

  sourceOf(bytes: Uint8Array): DiskSource {
    const { limits, encodingOf } = this.context
    return sourceInMemory(this.#path, bytes, limits, encodingOf(this.#path.relative))
  }

  async #parse(bytes: Uint8Array): Promise<Parsed> {
    const plugin = this.#plugin()
    // V8 would let the heap grow by a copy of the file for each time that an edit parses it.
    if (bytes.length > HUGE) collectGarbage()
    try {
      if (decodeAs(bytes, 'utf-8') === undefined) await loadGuesser()
      return (await asWritten(plugin).parse!(this.sourceOf(bytes))) ?? {}
    } catch (thrown) {
      if (isLimit(thrown)) throw thrown
      const { message, line } = toFileError(thrown)
      throw new Fault('PARSE', `it is broken${line ? ` at line ${line}` : ''}. ${message}`)
    }
  }

  #plugin(): Plugin {
    const plugin = this.context.pluginAt(this.#path.relative)
    if (plugin?.stringify && plugin.parse) return plugin
    throw unwritable(
      plugin ? `the plugin "${plugin.name}" has no "stringify".` : 'no plugin reads it. Write it as text.',
    )
  }

  async #decode(bytes: Uint8Array): Promise<Decoded> {
    const guess = decodeAs(bytes, 'utf-8') === undefined ? await loadGuesser() : () => NEW
    return decode(bytes, this.context.encodingOf(this.#path.relative), guess)
  }
}
