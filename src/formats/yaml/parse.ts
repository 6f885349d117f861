import type { Schema, YAMLException } from 'js-yaml'
import type { FileError } from '../../store/types.js'
import { andThen, attempt, type Eventually } from '../../util/eventually.js'
import { Fault, faultAt } from '../fault.js'
import { ALWAYS_FITS, ensureRoomFor } from '../heap.js'
import { pastLimit, type Limits } from '../limits.js'
import { checkAliases, NODE_CHARS } from './aliases.js'
import { jsYaml, type Yaml } from './library.js'
import { readPlainYaml } from './plain.js'
import { checkSpaces, explainYaml, MAY_HAVE_CODES, codesReadAsNumbers } from './mistakes.js'

const STANDARD_TAG = 'tag:yaml.org,2002:'
const PLAIN_TAGS = /^!!(?:timestamp|binary|set|omap|pairs)$/
const WEIGHTS = { '{': 64, '[': 180, ',': 24, ':': 90, '-': 14, '\n': 10, other: 0.3 }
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
      ensureRoomFor(text, WEIGHTS)
      let documents: unknown[]
      try {
        documents = yaml.loadAll(text, null, options)
      } catch (thrown) {
        throw toFault(thrown as YAMLException, text, limits)
      }
      while (documents.length > 1 && documents.at(-1) === null && !endsWithNull(text)) documents.pop()
      const data = documents.length > 1 ? documents : (documents[0] ?? null)
      if (text.includes('*') && text.includes('&')) checkAliases(data, text.length, limits)
      return data
    })
}

const parseCore = yamlParser(coreSchema)

/** For a text that has been parsed before, so that the library is there. Undefined where it is not valid. */
function tryParse(text: string, limits: Limits): unknown {
  try {
    return parseCore(text, limits)
  } catch {
    return undefined
  }
}

/** Adds a warning to `warnings` for anything that it has to infer. */
export const parseYaml = (text: string, limits: Limits, warnings?: FileError[]): Eventually<unknown> =>
  (text.length < ALWAYS_FITS ? readPlainYaml(text, limits.depth - 1) : undefined) ??
  parseAnyYaml(text, limits, warnings)

/** Parses with js-yaml, which gives every error and warning. A test compares `readPlainYaml` with it. */
export const parseAnyYaml = (text: string, limits: Limits, warnings: FileError[] = []): Eventually<unknown> =>
  attempt(
    () =>
      andThen(parseCore(text, limits), (data) => {
        if (/[{?!*]/.test(text)) checkKeys(text, data)
        if (text.includes('\xa0')) checkSpaces(text, data, (fixed) => tryParse(fixed, limits))
        if (MAY_HAVE_CODES.test(text)) warnings.push(...codesReadAsNumbers(jsYaml() as Yaml, text))
        return data
      }),
    (thrown) => {
      throw thrown instanceof Fault ? explainYaml(thrown, text, (fixed) => tryParse(fixed, limits)) : thrown
    },
  )

const hasLostKey = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && (LOST_KEY in value || Object.values(value).some(hasLostKey))

/** A key that is itself a map, as in an unquoted `{{ name }}`, cannot be turned into a string. */
function checkKeys(text: string, data: unknown): void {
  if (text.includes(LOST_KEY) || !hasLostKey(data)) return
  const at = text.search(/(?<=(?:^|[:[,-]|[!&]\w{1,40})[ \t]{0,99})\{\{/m)
  if (at < 0) throw new Fault('PARSE', 'Invalid YAML: a key must be text, not a map or a tagged value.')
  throw faultAt('PARSE', 'Invalid YAML: a value that starts with "{{" must be in quotes.', text, at)
}

/** A last document that says `null` is a value, but an empty one is not. */
const endsWithNull = (text: string): boolean =>
  /---\s+(?:null|~)\s*$/i.test(text.slice(-200).replace(/\s#.*/g, ''))

function toFault(error: YAMLException, text: string, limits: Limits): Fault {
  const { reason = error.message, mark } = error
  const line = mark && mark.line + 1
  if (reason.startsWith('nesting exceeded') || error instanceof RangeError)
    return pastLimit(limits, 'depth', line)
  if (/^merge keys exceeded/.test(reason)) return pastLimit(limits, 'aliasChars', line)
  const message = `Invalid YAML: ${reason.slice(0, 200)}.`
  // For a bracket or a quote that is left open, the library names a line after the last.
  if (mark && mark.position >= text.length) return faultAt('PARSE', message, text, text.trimEnd().length)
  return new Fault('PARSE', message, line, mark && mark.column + 1)
}
