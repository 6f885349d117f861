import { quietly } from '../../util/eventually.js'
import { isSameData } from '../../util/values.js'
import type { ValueEdit, Position } from '../edit/change.js'
import type { EditInput } from '../edit/input.js'
import { lineStart, spliced, type Region } from '../edit/lines.js'
import { warnOfLosses } from '../edit/losses.js'
import { planEdit } from '../edit/plan.js'
import { arrangeRoot } from '../edit/rows.js'
import { ONE_DOCUMENT } from '../plugin.js'
import { BlockEditor } from './blocks.js'
import { jsYaml } from './library.js'
import { parseYaml } from './parse.js'
import { YamlSource } from './source.js'
import { YamlStyle } from './style.js'
import { commentsInYaml } from './tokens.js'

const MARKER = /^---(?:[ \t]*\n|(?=\s))/m

/** A document's text after its `---`, made to stand at the start of a line. */
const onOwnLine = (tail: string): string => tail.replace(/^\n|^ /, '')

/** Edits the documents of a text. Several are read as a list. */
function editDocuments(source: YamlSource, editor: BlockEditor, root: ValueEdit): string {
  const { text, documents, scanner } = source
  const end = scanner.endOf(documents.at(-1)!)
  const regions = documents.map(({ start }, i): Region => [start, documents[i + 1]?.start ?? end])

  function edit(index: number, change: ValueEdit | undefined): string {
    const document = documents[index]!
    const { markEnd, node } = document
    if (!change) return text.slice(...regions[index]!)
    if (node.kind === 'empty') return text.slice(...regions[index]!) + onOwnLine(editor.print(change, '---'))
    const tail = editor.edit(change, document)
    const isRewritten = lineStart(text, markEnd) === markEnd && !/^\s/.test(text.slice(markEnd, markEnd + 1))
    return spliced(text, regions[index]!, [
      [markEnd, scanner.endOf(document), isRewritten ? onOwnLine(tail) : tail],
    ])
  }
  if (documents.length === 1 && documents[0]!.node.kind === 'empty')
    return text + onOwnLine(editor.print(root, '---'))
  if (documents.length === 1) return edit(0, root) + text.slice(end)

  // Comments that a blank line or a `---` sets off from the first document are the file's own.
  const first = documents[0]!
  const top = text.slice(0, first.node.kind === 'empty' ? first.markEnd : first.node.start)
  const header =
    /^(?:(?:[ \t]*#.*|%.*)?\n)*(?:\n|(?=---\s))/.exec(top.includes('---') ? `${top} ` : top)?.[0] ?? ''
  const isList = Array.isArray(root.value) && root.value.length > 0
  const kept = root.from?.depth === 1 ? (root.from.key as number) : undefined
  const positions: Position[] = isList
    ? arrangeRoot(root)
    : [{ key: 0, from: kept, change: { ...root, entry: root.from } }]
  const edited = positions.map(({ from, change }, i) => {
    const own =
      from === undefined
        ? onOwnLine(editor.print(change!, '---'))
        : edit(from, change).slice(from === 0 ? header.length : 0)
    if (i > 0) return MARKER.test(own) ? own : `---\n${own}`
    return MARKER.test(top) ? own : own.replace(/^---[ \t]*\n/, '')
  })
  return header + edited.join('') + text.slice(end)
}

export async function editYaml({
  text: whole,
  before,
  after,
  limits,
  trace,
  warn,
}: EditInput): Promise<string> {
  // Keys are read synchronously with the parser, so load it first.
  await jsYaml()
  const plan = planEdit(before, after, trace)
  const text = whole === '' || whole.endsWith('\n') ? whole : `${whole}\n`
  const source = new YamlSource(text, limits)
  const becomesOne = source.documents.length > 1 && Array.isArray(after) && after.length === 1
  const edit = (style: YamlStyle): string => {
    const edited = editDocuments(source, new BlockEditor(source, style), plan.root)
    return text === whole ? edited : edited.replace(/\n$/, '')
  }

  const style = new YamlStyle(text, false)
  let edited = edit(style)
  if (
    style.needsCheck &&
    !isSameData(await quietly(() => parseYaml(edited, limits)), becomesOne ? after[0] : after)
  )
    edited = edit(new YamlStyle(text, true))
  warnOfLosses(
    { text, locate: source.locate, commentsIn: (one) => commentsInYaml(`${one}\n`) },
    plan,
    edited,
    warn,
  )
  if (becomesOne)
    warn?.({
      code: ONE_DOCUMENT,
      message: 'One document is left, so the data is now that document, and not a list of documents.',
    })
  return edited
}
