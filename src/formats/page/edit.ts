import { traceBelow, type Keys } from '../../editing/trace.js'
import { quietly, type Eventually } from '../../util/eventually.js'
import type { Slot } from '../../store/types.js'
import type { FileValue } from '../../editing/types.js'
import { isPlain, isSameData, type Plain } from '../../util/values.js'
import { withBracesHidden } from '../constants.js'
import type { EditInput } from '../edit/input.js'
import { unwritable } from '../fault.js'
import type { Previous } from '../plugin.js'
import { applySplices } from '../splice.js'
import { findFrontMatter, splitFrontMatter, type Block } from './frontMatter.js'
import { findSlots } from './slots.js'
import type { PageOptions } from './types.js'

interface Section {
  readonly data: Plain
  readonly content: string
}

const EMPTY_SECTION: Section = { data: {}, content: '' }

async function editFields(language: Block['language'], input: EditInput): Promise<string> {
  if (language === 'toml') return (await import('../toml/edit.js')).editToml(input)
  if (language === 'json') return (await import('../json/edit.js')).editJson(input)
  const edited = await (await import('../yaml/edit.js')).editYaml(input)
  // Empty front matter is an empty map too.
  return Object.keys(input.after).length === 0 ? edited.replace(/^\{\}\n/m, '') : edited
}

/** One front matter block, and the text after it. */
async function editSection(
  text: string,
  before: Section,
  after: Section,
  context: Pick<EditInput, 'limits' | 'trace' | 'warn'>,
): Promise<string> {
  const { limits } = context
  if (!isPlain(after.data) || typeof after.content !== 'string')
    throw unwritable('A page has a map of fields as its data, and text as its content.')
  const head = text.slice(0, text.length - before.content.length)
  const isSame = isSameData(before.data, after.data)
  if (head === '') {
    const looksBare =
      (await quietly(() => splitFrontMatter(after.content, limits)))?.content === after.content
    return isSame && looksBare
      ? after.content
      : `---\n${await editFields('yaml', { ...context, text: '', before: {}, after: after.data })}---\n${after.content}`
  }
  const { language, start, end } = findFrontMatter(text)!
  const fields = isSame
    ? text.slice(start, end)
    : await editFields(language, {
        ...context,
        text: text.slice(start, end),
        before: before.data,
        after: after.data,
      })
  const edited = applySplices(head, [[start, end, fields]])
  return edited + (edited.endsWith('\n') || after.content === '' ? '' : '\n') + after.content
}

async function editSections(
  file: FileValue,
  previous: Previous,
  hasSlots: boolean | undefined,
): Promise<string> {
  const { text, limits, trace, warn } = previous
  const contextAt = (...keys: Keys): Parameters<typeof editSection>[3] => ({
    limits,
    warn,
    trace: traceBelow(trace, ...keys),
  })
  const before = { data: previous.data ?? {}, content: previous.content ?? '' }
  const after = { data: file.data ?? {}, content: file.content ?? '' }
  if (!hasSlots) return editSection(text, before, after, contextAt('data'))

  const body = (await splitFrontMatter(text, limits)).content
  const lines = body.split(/(?<=\n)/)
  const starts = findSlots(body.split('\n'))
  const written = await Promise.all(
    starts.map(async (start, i) => {
      const own = lines.slice(start, starts[i + 1]).join('')
      return { own, section: await splitFrontMatter(own, limits) }
    }),
  )
  let edited = await editSection(
    text.slice(0, text.length - body.length) + before.content,
    before,
    after,
    contextAt('data'),
  )
  const slots = new Map<string, Slot>(Object.entries(file.slots ?? {}))
  for (const slot of new Set([
    ...written.map(({ section }) => section.data.slot as string),
    ...slots.keys(),
  ])) {
    const { own = '', section = EMPTY_SECTION } = written.find((one) => one.section.data.slot === slot) ?? {}
    const next = slots.get(slot)
    if (next)
      edited += await editSection(
        own,
        section,
        { data: { slot, ...next.data }, content: next.content },
        contextAt('slots', slot, 'data'),
      )
  }
  return edited
}

export const editPage = (
  file: FileValue,
  previous: Previous,
  { slots, constants }: PageOptions,
): Eventually<string> =>
  constants
    ? withBracesHidden(file, previous, (...both) => editSections(...both, slots))
    : editSections(file, previous, slots)
