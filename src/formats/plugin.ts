import type { Trace } from '../editing/trace.js'
import type { FileValue } from '../editing/types.js'
import type { FileError, FileRecord, FileStats, Heading, PageLink, Slot, Summary } from '../store/types.js'
import { aFunction, anObject, aString, checkOptions, type Rule } from '../util/checkOptions.js'
import type { Eventually } from '../util/eventually.js'
import type { FilePath } from '../util/paths.js'
import type { Untyped } from '../util/untyped.js'
import type { Limits } from './limits.js'

/** One file, as a plugin gets it. Nothing is read until the plugin calls `text` or `bytes`. */
export interface Source {
  /** Where the file is. */
  readonly path: FilePath
  /** Its size and times. */
  readonly stats: FileStats
  /** The store's limits, which a parser should obey. */
  readonly limits: Limits
  /** The decoded text, without a byte order mark, and with `\n` line ends. */
  text(): string
  /** All bytes, or those from `start` up to `end`. */
  bytes(start?: number, end?: number): Uint8Array
}

/** The fields that a plugin gives a record. */
export interface Parsed {
  /** The file's value. It is frozen afterwards. */
  data?: unknown
  /** A page's text. */
  content?: string
  /** A page's headings, as a tree. */
  toc?: readonly Heading[]
  /** A page's named sections. */
  slots?: Record<string, Slot>
  /** It goes on the record only if the plugin lists it in `provides`. */
  summary?: Summary
  /** They go on the record, and are checked, only if the plugin lists them in `provides`. */
  links?: readonly PageLink[]
  /** The ids that a link's `#fragment` can reach. List them in `provides` too. */
  anchors?: readonly string[]
  /** The specifiers that an MDX page imports. */
  imports?: readonly string[]
  /** For a store with `route`: the page's title, if its `data` has none. */
  title?: string
  /** What had to be inferred. Each should name the cause, and how to avoid it. */
  warnings?: readonly FileError[]
}

/** A file before a change. A new file has an empty `text`, and no `data`. */
export interface Previous extends Readonly<FileValue> {
  /** Where the file is. */
  readonly path: FilePath
  /** The store's limits. */
  readonly limits: Limits
  /** The old text. Keep as much of it as you can. */
  readonly text: string
  /** Adds to the `warnings` of the call's result. */
  readonly warn?: (warning: FileError) => void
  /** Where a recipe took its values from, for the built-in formats. Its fields are not public. */
  readonly trace?: Trace | undefined
}

/** The code of the warning that a YAML file of several documents has one left, which is then read as its data. */
export const ONE_DOCUMENT = 'DOCUMENTS'

/** A built-in plugin's original name, functions and options, which show whether a copy has replaced a function. */
export interface BuiltIn extends Pick<Plugin, 'name' | 'parse' | 'render'> {
  readonly options?: object | undefined
}

/** Teaches a store to read, and perhaps to render and write, one kind of file. */
export interface Plugin {
  /** Appears in error messages. */
  name: string
  /** The `type` of its records. The context gets an array of this name plus `s`. */
  filetype: string
  /**
   * The extensions of the files that it reads.
   * @example watchExtensions: ['.ini']
   */
  watchExtensions?: readonly string[]
  /**
   * Higher is tried first. On a tie, your plugin goes before a built-in one.
   * @default 0
   */
  priority?: number
  /** Lets `cache` keep the results of `parse`. Change it whenever `parse` changes. */
  cacheKey?: string
  /** The further fields of `parse`'s result that go on the record. With `links`, they are checked and published. */
  provides?: readonly ('summary' | 'links' | 'anchors' | 'imports')[]
  /** Set by the built-in plugins. Its fields are not public. */
  builtIn?: BuiltIn
  /** Whether the plugin takes a file. Without it, the extension decides, in any letter case. */
  check?(path: FilePath): unknown
  /** `null` declines the file, which is then unknown. A thrown error may carry `line` and `column`. */
  parse?(source: Source): Eventually<Parsed | null>
  /** The reverse of `parse`, which makes files editable. It should keep all of the previous text that it can. */
  stringify?(file: FileValue, previous: Previous): Eventually<string>
  /** Gets the file with its relations, and the whole context. For a slot, the file has that slot's `content`. */
  render?(file: FileRecord & Record<string, Untyped>, context: Untyped, slot?: string): Eventually<string>
}

const rules = {
  name: aString,
  filetype: aString,
  watchExtensions: [
    'an array of extensions',
    (value) => Array.isArray(value) && value.every((one) => aString[1](one)),
  ],
  priority: ['a number', (value) => typeof value === 'number' && !Number.isNaN(value)],
  cacheKey: aString,
  provides: [
    'an array of "summary", "links" and "anchors"',
    (value) => Array.isArray(value) && value.every((one) => /^(?:summary|links|anchors|imports)$/.test(one)),
  ],
  builtIn: anObject,
  check: aFunction,
  parse: aFunction,
  render: aFunction,
  stringify: aFunction,
} satisfies Record<string, Rule>

/**
 * Checks a plugin, and gives it its type.
 * @example definePlugin({ name: 'text', filetype: 'text', watchExtensions: ['.txt'], parse: (source) => ({ data: source.text() }) })
 */
export function definePlugin(plugin: Plugin): Plugin {
  if (typeof plugin === 'function')
    throw new TypeError('A plugin is an object, but this is a function. Call it.')
  const label = `plugins.${plugin?.name ?? '?'}`
  checkOptions(plugin, rules, label)
  for (const field of ['name', 'filetype'] as const) {
    if (!plugin[field]) throw new TypeError(`The option "${label}" needs a "${field}".`)
  }
  if (!plugin.watchExtensions && !plugin.check) {
    throw new TypeError(`The option "${label}" needs "watchExtensions" or "check", or it would take no file.`)
  }
  return plugin
}

/** The prefix of a built-in plugin's `cacheKey`. Such a key is valid only for that plugin's original `parse`. */
export const BUILT_IN_KEY = 'contexter-store:'

export function defineBuiltIn(plugin: Plugin, options?: object): Plugin {
  const { name, parse, render } = plugin
  return { ...plugin, builtIn: { name, parse, render, options } }
}

/** A plugin's `builtIn`, unless its `parse` has been replaced. */
export const builtInOf = (plugin: Plugin | null | undefined): BuiltIn | undefined =>
  plugin?.builtIn?.parse === plugin?.parse ? plugin?.builtIn : undefined
