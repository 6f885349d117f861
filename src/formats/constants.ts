import { andThen } from '../util/eventually.js'
import type { FileValue } from '../editing/types.js'
import { copy, isPlain, setOwn, valueAt } from '../util/values.js'
import type { Plugin, Previous } from './plugin.js'

const PLACEHOLDER = /\{\{[ \t]*([\p{L}\d_$.-]+)[ \t]*\}\}/gu

/**
 * To YAML, an unquoted `{{ name }}` is a map. So placeholders are masked while a file is parsed, and `fill` puts
 * the values into the result. A value can thus never change the structure of the data.
 */
export function maskConstants(
  source: string,
  constants: object | undefined,
): { text: string; fill<T>(parsed: T): T } {
  if (!constants) return { text: source, fill: (parsed) => parsed }
  let mark = '\uE000'
  while (source.includes(mark)) mark = `\uE000${Math.random().toString(36).slice(2)}\uE001`
  const found: { written: string; value: unknown }[] = []
  const text = source.replace(PLACEHOLDER, (written, name: string) => {
    return `${mark}${found.push({ written, value: valueAt(constants, name.split('.')) }) - 1}${mark}`
  })
  const masks = new RegExp(`${mark}(\\d+)${mark}`, 'g')

  const fillText = (masked: string): string =>
    masked.replace(masks, (_mask, index: string) => {
      const { written, value } = found[Number(index)]!
      return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : written
    })

  return { text, fill: <T>(parsed: T) => (found.length > 0 ? mapStrings(parsed, fillText) : parsed) }
}

/** A copy of a value with each string passed through `change`, keys included. */
function mapStrings<T>(value: T, change: (text: string) => string): T {
  if (typeof value === 'string') return change(value) as T
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change)) as T
  if (!isPlain(value)) return copy(value)
  const mapped = {}
  for (const [key, item] of Object.entries(value)) setOwn(mapped, change(key), mapStrings(item, change))
  return mapped as T
}

/** Runs `stringify` with `{{` and `}}` replaced by two characters that the file does not contain, and restores them. */
export async function withBracesHidden(
  file: FileValue,
  previous: Previous,
  stringify: NonNullable<Plugin['stringify']>,
): Promise<string> {
  const all = JSON.stringify([file, previous.text])
  let code = 0xe000
  while (all.includes(String.fromCharCode(code)) || all.includes(String.fromCharCode(code + 1))) code += 2
  const [open, close] = [String.fromCharCode(code), String.fromCharCode(code + 1)]
  const masked = <T>(value: T): T =>
    mapStrings(value, (text) => text.replace(PLACEHOLDER, (one) => open + one.slice(2, -2) + close))
  return (await stringify(masked(file), { ...masked(previous), path: previous.path }))
    .replaceAll(open, '{{')
    .replaceAll(close, '}}')
}

/** Maps each plugin that `withConstants` made to the original plugin. */
export const withoutConstants = new WeakMap<Plugin, Plugin>()

/** A plugin for datafiles that fills in these values. */
export function withConstants(plugin: Plugin, constants: object): Plugin {
  const { parse, stringify } = plugin
  if (!parse) return plugin
  const filling: Plugin = {
    ...plugin,
    cacheKey: undefined,
    parse({ path, stats, limits, bytes, text }) {
      let masked: ReturnType<typeof maskConstants> | undefined
      const source = {
        path,
        stats,
        limits,
        bytes,
        text: () => (masked ??= maskConstants(text(), constants)).text,
      }
      return andThen(parse(source), (parsed) => masked?.fill(parsed) ?? parsed)
    },
    stringify: stringify && ((file, previous) => withBracesHidden(file, previous, stringify)),
  }
  withoutConstants.set(filling, plugin)
  return filling
}
