import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StreamParser } from '@codemirror/language'
import type { Extension } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import { tags } from '@lezer/highlight'

const colours = HighlightStyle.define([
  { tag: tags.heading, color: 'var(--accent)', fontWeight: '700' },
  { tag: tags.keyword, color: 'var(--pink)' },
  { tag: [tags.typeName, tags.className], color: 'var(--amber)' },
  { tag: tags.strong, fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: [tags.propertyName, tags.tagName, tags.link], color: 'var(--accent)' },
  { tag: [tags.string, tags.monospace, tags.url], color: 'var(--green)' },
  { tag: [tags.number, tags.bool, tags.null, tags.attributeName], color: 'var(--amber)' },
  { tag: [tags.comment, tags.meta, tags.processingInstruction], color: 'var(--muted)' },
])

const stream = (parser: StreamParser<unknown>): Extension => StreamLanguage.define(parser)
const clike = (name: 'cpp' | 'java' | 'csharp' | 'kotlin') => async () =>
  stream((await import('@codemirror/legacy-modes/mode/clike'))[name])

const CODE: [RegExp, () => Promise<Extension>][] = [
  [/\.json[c5l]?$/i, async () => (await import('@codemirror/lang-json')).json()],
  [/\.ya?ml$/i, async () => (await import('@codemirror/lang-yaml')).yaml()],
  [
    /\.[cm]?[jt]sx?$/i,
    async () => (await import('@codemirror/lang-javascript')).javascript({ jsx: true, typescript: true }),
  ],
  [/\.(?:s?css|less)$/i, async () => (await import('@codemirror/lang-css')).css()],
  [/\.toml$/i, async () => stream((await import('@codemirror/legacy-modes/mode/toml')).toml)],
  [
    /\.(?:xml|svg|vue|svelte|astro)$/i,
    async () => stream((await import('@codemirror/legacy-modes/mode/xml')).xml),
  ],
  [/\.py$/i, async () => stream((await import('@codemirror/legacy-modes/mode/python')).python)],
  [/\.(?:ba|z)?sh$/i, async () => stream((await import('@codemirror/legacy-modes/mode/shell')).shell)],
  [/\.go$/i, async () => stream((await import('@codemirror/legacy-modes/mode/go')).go)],
  [/\.rs$/i, async () => stream((await import('@codemirror/legacy-modes/mode/rust')).rust)],
  [/\.rb$/i, async () => stream((await import('@codemirror/legacy-modes/mode/ruby')).ruby)],
  [/\.sql$/i, async () => stream((await import('@codemirror/legacy-modes/mode/sql')).standardSQL)],
  [/\.[ch](?:pp)?$/i, clike('cpp')],
  [/\.java$/i, clike('java')],
  [/\.cs$/i, clike('csharp')],
  [/\.kt$/i, clike('kotlin')],
]

/** The grammar for a file, each in a chunk of its own. Prose also gets the browser's spellcheck. */
export async function languageFor(path: string): Promise<Extension> {
  const highlighting = syntaxHighlighting(colours)
  const [, load] = CODE.find(([name]) => name.test(path)) ?? []
  if (load) return [highlighting, await load()]
  if (!/\.(?:mdx?|markdown|mdown|html?)$/i.test(path)) return []
  const [{ markdown, markdownLanguage }, { yamlFrontmatter }] = await Promise.all([
    import('@codemirror/lang-markdown'),
    import('@codemirror/lang-yaml'),
  ])
  // What is typed stays as it is typed: no list is continued, and no tag closed.
  const content = markdown({ base: markdownLanguage, addKeymap: false, completeHTMLTags: false })
  return [
    highlighting,
    yamlFrontmatter({ content }).language,
    EditorView.contentAttributes.of({ spellcheck: 'true' }),
  ]
}
