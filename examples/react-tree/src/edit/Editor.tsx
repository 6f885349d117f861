import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { search, searchKeymap } from '@codemirror/search'
import { StateEffect, Transaction } from '@codemirror/state'
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view'
import { useEffect, useEffectEvent, useLayoutEffect, useRef, type ReactElement } from 'react'
import { languageFor } from './languages'
import { changesBetween } from './merge'

export interface EditorProps {
  path: string
  text: string
  line: number | undefined
  onChange(text: string): void
  /** Gives the text to insert for images that were pasted or dropped. */
  onImages: ((files: File[]) => Promise<string>) | undefined
}

/** CodeMirror, as a controlled input. It is a chunk of its own. */
export default function Editor({ path, text, line, onChange, onImages }: EditorProps): ReactElement {
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const onTyped = useEffectEvent(onChange)
  const onFiles = useEffectEvent(
    (transfer: DataTransfer | null, editor: EditorView, at?: number | null): boolean => {
      const images = [...(transfer?.files ?? [])].filter(({ type }) => type.startsWith('image/'))
      // A spreadsheet puts a picture of the cells beside their text. A copied image has only its name or its URL.
      const text = transfer?.getData('text/plain').trim() ?? ''
      const hasText =
        text !== '' && !/^(?:https?|file):\S+$/.test(text) && !images.some(({ name }) => text.includes(name))
      if (!onImages || images.length === 0 || hasText) return false
      if (typeof at === 'number') editor.dispatch({ selection: { anchor: at } })
      void onImages(images).then((links) => links && editor.dispatch(editor.state.replaceSelection(links)))
      return true
    },
  )

  useLayoutEffect(() => {
    const editor = (view.current = new EditorView({
      parent: parent.current!,
      extensions: [
        lineNumbers(),
        history(),
        highlightActiveLine(),
        highlightSpecialChars(),
        search({ top: true }),
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
        EditorView.domEventHandlers({
          paste: (event, self) => onFiles(event.clipboardData, self),
          drop: (event, self) => onFiles(event.dataTransfer, self, self.posAtCoords(event)),
        }),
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
    // Without the server, the text stays plain.
    languageFor(path).then(
      (language) => editor.dispatch({ effects: StateEffect.appendConfig.of(language) }),
      () => {},
    )
    return () => editor.destroy()
  }, [path])

  useLayoutEffect(() => {
    const { state, dispatch } = view.current!
    if (state.doc.toString() === text) return
    dispatch({
      changes: state.doc.length > 0 ? changesBetween(state.doc.toString(), text) : { from: 0, insert: text },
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
