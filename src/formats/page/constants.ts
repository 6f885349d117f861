import { copy, isPlain, setOwn, valueAt } from '../../store/values.js'

export const PLACEHOLDER = /\{\{[ \t]*([\p{L}\d_$.-]+)[ \t]*\}\}/gu

/**
 * To YAML, an unquoted `{{ name }}` is a map. So placeholders are masked while a page is parsed, and `fill` puts
 * the values into the result. A value can thus never change the structure of the front matter.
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

  function fill(value: unknown): unknown {
    if (typeof value === 'string') return fillText(value)
    if (Array.isArray(value)) return value.map(fill)
    if (!isPlain(value)) return copy(value)
    const filled = {}
    for (const [key, item] of Object.entries(value)) setOwn(filled, fillText(key), fill(item))
    return filled
  }
  return { text, fill: <T>(parsed: T) => (found.length > 0 ? (fill(parsed) as T) : parsed) }
}
