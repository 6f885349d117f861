import type { Schema, Type, YAMLException } from 'js-yaml'
import { andThen, lazy, type Eventually } from '../eventually.js'
import { Fault, faultAt } from '../fault.js'
import { pastLimit, type Limits } from '../limits.js'

export type Yaml = typeof import('js-yaml') & { types: Record<string, Type> }

export const jsYaml = lazy(async () => (await import('js-yaml')).default as Yaml)

const STANDARD_TAG = 'tag:yaml.org,2002:'
const PLAIN_TAGS = /^!!(?:timestamp|binary|set|omap|pairs)$/
/** What a node costs in JSON besides its text, roughly. */
const NODE_CHARS = 8
const LOST_KEY = '[object Object]'
const MAY_BE_TYPED = /^(?:[-+.\d~]|(?:null|true|false)$)/i
/** The usual numbers, which `Number` reads as YAML does, and sooner. */
const SHORT_DECIMAL = /^(?!-0+$)-?\d{1,15}(?:\.\d+)?$/

/** YAML 1.2's core schema with merge keys. A huge integer keeps its digits, and an unknown tag is only data. */
function coreSchema({ FAILSAFE_SCHEMA, Type, types }: Yaml): Schema {
  const int = new Type(`${STANDARD_TAG}int`, {
    kind: 'scalar',
    resolve: (text: string | null) => types.int!.resolve(text) || /^[+-]?\d{300,}$/.test(text ?? ''),
    construct(text: string): unknown {
      const value: unknown = types.int!.construct(text)
      return Number.isSafeInteger(value) ? value : text.replace('+', '')
    },
  })
  const float = new Type(`${STANDARD_TAG}float`, {
    kind: 'scalar',
    // The library's own leaves out `-.5`.
    resolve: (text: string | null) => types.float!.resolve(text?.replace(/^[+-](?=\.\d)/, '') ?? null),
    construct: (text: string): unknown => types.float!.construct(text),
  })
  const scalars = [types.null!, types.bool!, int, float]
  // Every key and unquoted word is offered to each implicit type. Behind one quick test, they cost far less.
  const plain = new Type('?', {
    kind: 'scalar',
    resolve: (text: string) =>
      MAY_BE_TYPED.test(text) && (SHORT_DECIMAL.test(text) || scalars.some((type) => type.resolve(text))),
    construct: (text: string): unknown =>
      SHORT_DECIMAL.test(text) ? Number(text) : scalars.find((type) => type.resolve(text))!.construct(text),
  })
  const tagged = (['scalar', 'sequence', 'mapping'] as const).map((kind) => {
    const construct = (value: unknown, tag = ''): unknown => {
      const name = tag.replace(STANDARD_TAG, '!!')
      return PLAIN_TAGS.test(name) ? value : { [name]: value }
    }
    return new Type('', { kind, multi: true, construct })
  })
  return FAILSAFE_SCHEMA.extend({ implicit: [plain, types.merge!], explicit: [...scalars, ...tagged] })
}

/** Makes a YAML parser. Several documents give an array, and none gives null. */
export function yamlParser(
  makeSchema: (yaml: Yaml) => Schema,
): (text: string, limits: Limits) => Eventually<unknown> {
  let schema: Schema | undefined
  return (text, limits) =>
    andThen(jsYaml(), (yaml) => {
      schema ??= makeSchema(yaml)
      const options = {
        schema,
        maxDepth: limits.depth + 2,
        maxTotalMergeKeys: limits.aliasChars / (2 * NODE_CHARS),
      }
      let documents: unknown[]
      try {
        documents = yaml.loadAll(text, null, options)
      } catch (thrown) {
        throw toFault(thrown as YAMLException, limits)
      }
      while (documents.length > 1 && documents.at(-1) === null && !endsWithNull(text)) documents.pop()
      const data = documents.length > 1 ? documents : (documents[0] ?? null)
      if (text.includes('*') && text.includes('&')) checkAliases(data, text.length, limits)
      return data
    })
}

const parseCore = yamlParser(coreSchema)

export const parseYaml = (text: string, limits: Limits): Eventually<unknown> =>
  andThen(parseCore(text, limits), (data) => {
    if (/[{?!*]/.test(text)) checkKeys(text, data)
    return data
  })

const hasLostKey = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && (LOST_KEY in value || Object.values(value).some(hasLostKey))

/** A key that is a map, as in an unquoted `{{ name }}`, has no text to stand for it. */
function checkKeys(text: string, data: unknown): void {
  if (text.includes(LOST_KEY) || !hasLostKey(data)) return
  const at = text.search(/(?<=(?:^|[:[,-]|[!&]\w{1,40})[ \t]{0,99})\{\{/m)
  if (at < 0) throw new Fault('PARSE', 'Invalid YAML: a key must be text, not a map or a tagged value.')
  throw faultAt('PARSE', 'Invalid YAML: a value that starts with "{{" must be in quotes.', text, at)
}

/** A last document that says `null` is a value; one that says nothing is not. */
const endsWithNull = (text: string): boolean =>
  /---\s+(?:null|~)\s*$/i.test(text.slice(-200).replace(/\s#.*/g, ''))

function toFault(error: YAMLException, limits: Limits): Fault {
  const { reason = error.message, mark } = error
  const line = mark && mark.line + 1
  if (reason.includes('maxDepth') || error instanceof RangeError) return pastLimit(limits, 'depth', line)
  if (reason.includes('maxTotalMergeKeys')) return pastLimit(limits, 'aliasChars', line)
  return new Fault('PARSE', `Invalid YAML: ${reason.slice(0, 200)}.`, line, mark && mark.column + 1)
}

/** Aliases share objects, so the size of the written data is summed without writing it. */
function checkAliases(data: unknown, sourceLength: number, limits: Limits): void {
  const sizes = new Map<object, number>()
  let added = 0
  let ownText = 0
  function measure(value: unknown, depth: number): number {
    if (typeof value === 'string') ownText += value.length
    if (typeof value !== 'object' || value === null)
      return NODE_CHARS + (typeof value === 'string' ? value.length : 0)
    const known = sizes.get(value)
    if (known === -1) throw new Fault('PARSE', 'Invalid YAML: an alias refers to the value that contains it.')
    if (known !== undefined) {
      added += known
      return known
    }
    if (depth > limits.depth) throw pastLimit(limits, 'depth')
    sizes.set(value, -1)
    let size = NODE_CHARS
    if (Array.isArray(value)) for (const item of value) size += measure(item, depth + 1)
    else for (const [key, item] of Object.entries(value)) size += measure(key, 0) + measure(item, depth + 1)
    sizes.set(value, size)
    return size
  }
  measure(data, 0)
  // An aliased string has no identity to tell it by, but it shows as more text than the file has.
  if (added + Math.max(0, ownText - sourceLength) > limits.aliasChars) throw pastLimit(limits, 'aliasChars')
}
