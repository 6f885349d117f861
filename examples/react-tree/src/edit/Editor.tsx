import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { Transaction } from '@codemirror/state'
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view'
import { useEffect, useEffectEvent, useLayoutEffect, useRef, type ReactElement } from 'react'

export interface EditorProps {
  text: string
  line: number | undefined
  onChange(text: string): void
}

/** CodeMirror, as a controlled input. It is a chunk of its own. */
export default function Editor({ text, line, onChange }: EditorProps): ReactElement {
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const onTyped = useEffectEvent(onChange)

  useLayoutEffect(() => {
    const editor = (view.current = new EditorView({
      parent: parent.current!,
      extensions: [
        lineNumbers(),
        history(),
        highlightActiveLine(),
        highlightSpecialChars(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Source text', tabindex: '0' }),
        EditorView.updateListener.of(({ transactions, state }) => {
          if (transactions.some((one) => one.docChanged && !one.annotation(Transaction.remote)))
            onTyped(state.doc.toString())
        }),
      ],
    }))
    // Someone who is walking the tree by keyboard stays there.
    if (!document.activeElement?.closest('#tree')) editor.focus()
    return () => editor.destroy()
  }, [])

  useLayoutEffect(() => {
    const { state, dispatch } = view.current!
    if (state.doc.toString() === text) return
    dispatch({
      changes: { from: 0, to: state.doc.length, insert: text },
      selection: { anchor: Math.min(state.selection.main.head, text.length) },
      annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
    })
  }, [text])

  useEffect(() => {
    if (!line) return
    const { doc } = view.current!.state
    const anchor = doc.line(Math.max(1, Math.min(Math.floor(line), doc.lines))).from
    view.current!.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    })
    view.current!.focus()
  }, [line])

  return <div ref={parent} className="editor" />
}
