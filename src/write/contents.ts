import { asWritten } from '../formats/asWritten.js'
import { Fault, toFileError, unwritable } from '../formats/fault.js'
import type { Plugin } from '../formats/plugin.js'
import { decode, tidy, type Decoded } from '../formats/text/decode.js'
import { decodeAs } from '../formats/text/decodeAs.js'
import { encodeLike } from '../formats/text/encode.js'
import { DiskSource, loadGuesser, sourceInMemory } from '../ingest/disk/source.js'
import { toWritable } from '../store/editing/toWritable.js'
import { attempt, quietly } from '../store/eventually.js'
import { describePath } from '../store/paths.js'
import type { FilePath, FileValue, Untyped } from '../store/types.js'
import { isPlain, isSameData, toError } from '../store/values.js'
import type { WriteContext } from './context.js'

/** 64 bits, and the length. It tells versions apart, and is no defence against whoever may write anyway. */
export function versionOf(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9]
  for (let i = 0; i < bytes.length; i++) {
    a = Math.imul(a ^ bytes[i]!, 0x01000193)
    b = Math.imul(b ^ bytes[i]!, 0x85ebca6b)
    b ^= b >>> 15
  }
  return [a >>> 0, b >>> 0, bytes.length].map((part) => part.toString(36)).join('-')
}

const NEW: Decoded = { text: '', encoding: 'utf-8' }
const NO_BYTES = new Uint8Array()

/** Says what becomes of the first field that is not read as it was meant. */
function describeMisreading(meant: Untyped, read: Untyped, keys: readonly string[] = []): string {
  const areAlike = [meant, read].every(isPlain) || [meant, read].every(Array.isArray)
  const key = areAlike
    ? Object.keys({ ...meant, ...read }).find((one) => !isSameData(meant[one], read[one]))
    : undefined
  if (key !== undefined) return describeMisreading(meant[key], read[key], [...keys, key])
  const show = (value: unknown): string => JSON.stringify(value)?.slice(0, 60) ?? 'nothing'
  return `${keys.join('.')} would be read back as ${show(read)}, and the draft has ${show(meant)} there.`
}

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

  async valueOf(bytes: Uint8Array): Promise<FileValue> {
    const plugin = this.#plugin()
    try {
      if (decodeAs(bytes, 'utf-8') === undefined) await loadGuesser()
      const { data, content, slots } = (await asWritten(plugin).parse!(this.sourceOf(bytes))) ?? {}
      // A copy, as YAML's aliases share their objects.
      return toWritable({ data, content, slots }, this.#path.relative)
    } catch (thrown) {
      const { message, line } = toFileError(thrown)
      throw new Fault('PARSE', `it is broken${line ? ` at line ${line}` : ''}. ${message}`)
    }
  }

  async fromText(text: string, old: Uint8Array | undefined): Promise<Uint8Array> {
    const decoded = old?.length ? await quietly(() => this.#decode(old)) : undefined
    return decoded ? encodeLike(text, decoded, old!) : new TextEncoder().encode(text)
  }

  /** New bytes that differ from the old as little as they can, and that the store reads as exactly this value. */
  async fromValue(wanted: FileValue, old?: { bytes: Uint8Array; value: FileValue }): Promise<Uint8Array> {
    const { limits, validate } = this.context
    const plugin = this.#plugin()
    const after = {
      ...wanted,
      ...(typeof wanted.content === 'string' && { content: wanted.content.replace(/\r\n?/g, '\n') }),
    }
    if (old && isSameData(after, old.value)) return old.bytes
    const decoded = old ? await this.#decode(old.bytes) : NEW
    const text = await attempt(
      () => plugin.stringify!(after, { ...old?.value, text: tidy(decoded.text), path: this.#path, limits }),
      (thrown) => Promise.reject(unwritable(toError(thrown).message)),
    )
    const bytes = encodeLike(text, decoded, old?.bytes ?? NO_BYTES)

    const read = await this.valueOf(bytes).catch((thrown: unknown) =>
      Promise.reject(unwritable(`its format cannot say this: written so, ${toError(thrown).message}`)),
    )
    // A page that was given no data, text or slots has empty ones.
    const isBlank = (value: unknown): boolean => value === '' || isSameData(value, {})
    const expected = {
      ...Object.fromEntries(Object.entries(read).filter(([, value]) => isBlank(value))),
      ...after,
    }
    if (!isSameData(read, expected))
      throw unwritable(
        `${describeMisreading(expected, read)} Its format cannot say this, or a YAML alias ties it to another value.`,
      )
    const error = (await validate(plugin, this.sourceOf(bytes)))?.error
    if (error)
      throw new Fault(['SCHEMA', 'PLUGIN'].includes(error.code) ? 'SCHEMA' : 'UNWRITABLE', error.message)
    return bytes
  }

  sourceOf(bytes: Uint8Array): DiskSource {
    const { limits, encodingOf } = this.context
    return sourceInMemory(this.#path, bytes, limits, encodingOf(this.#path.relative))
  }

  #plugin(): Plugin {
    const plugin = this.context.pluginAt(this.#path.relative)
    if (plugin?.stringify && plugin.parse) return plugin
    throw unwritable(
      plugin ? `the plugin "${plugin.name}" has no "stringify".` : 'no plugin takes it. Write it as text.',
    )
  }

  async #decode(bytes: Uint8Array): Promise<Decoded> {
    const guess = decodeAs(bytes, 'utf-8') === undefined ? await loadGuesser() : () => NEW
    return decode(bytes, this.context.encodingOf(this.#path.relative), guess)
  }
}
