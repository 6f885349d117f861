import type { StandardSchemaV1 } from '@standard-schema/spec'
import { Fault } from '../../formats/fault.js'
import type { Plugin, Source } from '../../formats/plugin.js'
import { navRulesOf, ORDER_FIELDS } from '../../links/navRules.js'
import { schemaSourceOf } from '../../schemas/jsonSchema.js'
import type { Conventions } from '../../store/state.js'
import type { FileError } from '../../store/types.js'
import { andThen, type Eventually } from '../../util/eventually.js'
import { isPlain, valueAt } from '../../util/values.js'

/** Finds the issues that a file has with its JSON Schemas. `configured` is its validator from the option `schemas`. */
export type CheckJsonSchemas = (
  source: Source,
  data: unknown,
  configured: unknown,
) => Eventually<readonly StandardSchemaV1.Issue[]>

const MOST_NAMED = 20

/** Rejects with a fault that names each bad field, and is at the first of them. */
async function refuse(
  issues: Iterable<StandardSchemaV1.Issue>,
  plugin: Plugin,
  source: Source,
  glob: string | undefined,
): Promise<never> {
  const all = Array.from(issues, ({ path = [], message }) => ({
    keys: Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)),
    message,
  }))
  const lines = all
    .slice(0, MOST_NAMED)
    .map(({ keys, message }) => (keys.length > 0 ? `${keys.join('.')}: ${message}` : message))
  if (all.length > MOST_NAMED) lines.push(`and ${all.length - MOST_NAMED} more`)
  const { filetype } = plugin
  const isUnintendedMatch = (filetype === 'image' || filetype === 'stylesheet') && glob?.endsWith('*')
  const hint = isUnintendedMatch
    ? `. The glob "${glob}" took this ${filetype} too: end it in an extension, such as *.md.`
    : ''
  const { placeOfValue } = await import('../../formats/placeOfValue.js')
  const { line, column } = await placeOfValue(plugin, source, all[0]?.keys ?? [])
  throw new Fault('SCHEMA', `The data does not fit its schema. ${lines.join('; ')}${hint}`, line, column)
}

/** The data as its validator gives it, once it has passed all of its schemas. */
export function validate(
  data: unknown,
  [glob, schema]: readonly [string?, StandardSchemaV1?],
  {
    plugin,
    source,
    checkJsonSchemas,
  }: { plugin: Plugin; source: Source; checkJsonSchemas: CheckJsonSchemas | undefined },
): Eventually<unknown> {
  return andThen(checkJsonSchemas?.(source, data, schema) ?? [], (issues) => {
    if (issues.length > 0) return refuse(issues, plugin, source, glob)
    if (!schema || schemaSourceOf(schema) !== undefined) return data
    return andThen(schema['~standard'].validate(data), (result) =>
      result.issues ? refuse(result.issues, plugin, source, glob) : result.value,
    )
  })
}

/** A schema's output, with the fields that it dropped from its input. A filter must see `draft`, named or not. */
export function withDropped(output: unknown, input: unknown): unknown {
  if (output === input || !isPlain(output) || !isPlain(input)) return output
  const kept = Object.entries(output).map(([key, value]) => [key, withDropped(value, valueAt(input, [key]))])
  return { ...input, ...Object.fromEntries(kept) }
}

/** Without these fields, a page silently takes another place in the navigation, or another URL. */
export function warnOfDroppedFields(
  page: { data?: unknown; warnings?: FileError[] },
  input: unknown,
  conventions: Conventions | undefined,
): void {
  const isIn = (data: unknown) => (keys: string[]) => Number.isFinite(valueAt(data, keys))
  const field = conventions
    ? navRulesOf(conventions).fields.find(
        (key) => valueAt(input, [key]) !== undefined && valueAt(page.data, [key]) === undefined,
      )
    : !ORDER_FIELDS.some(isIn(page.data)) && ORDER_FIELDS.find(isIn(input))?.join('.')
  if (!field) return
  const result = conventions
    ? "the page's URL and the navigation do not follow it"
    : 'the navigation is not sorted by it'
  page.warnings = [
    ...(page.warnings ?? []),
    { code: 'ORDER', message: `The schema drops "${field}", so ${result}. Add it to the schema.` },
  ]
}
