import { HighlightStyle, syntaxHighlighting } from '@codemirror/language'
import type { Extension } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import { tags } from '@lezer/highlight'

const colours = HighlightStyle.define([
  { tag: tags.heading, color: 'var(--accent)', fontWeight: '700' },
  { tag: tags.strong, fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: [tags.propertyName, tags.tagName, tags.link], color: 'var(--accent)' },
  { tag: [tags.string, tags.monospace, tags.url], color: 'var(--green)' },
  { tag: [tags.number, tags.bool, tags.null, tags.attributeName], color: 'var(--amber)' },
  { tag: [tags.comment, tags.meta, tags.processingInstruction], color: 'var(--muted)' },
])

/** The grammar for a file, each in a chunk of its own. Prose also gets the browser's spellcheck. */
export async function languageFor(path: string): Promise<Extension> {
  const highlighting = syntaxHighlighting(colours)
  if (/\.json[c5l]?$/i.test(path)) return [highlighting, (await import('@codemirror/lang-json')).json()]
  if (/\.ya?ml$/i.test(path)) return [highlighting, (await import('@codemirror/lang-yaml')).yaml()]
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
