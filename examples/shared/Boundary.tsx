import { useStore } from 'contexter-store/react'
import { Component, Suspense, useEffect, type ReactElement, type ReactNode } from 'react'
import { decode } from './urls'

let prerendered: string | undefined

/** Remembers the page as the host sent it, before React touches it. */
export function keepHtmlOf(root: Element): void {
  prerendered = root.querySelector('[data-page]')?.innerHTML
}

/** In development, the page comes after the browser has looked for the anchor. */
function ScrollToAnchor(): null {
  useEffect(() => {
    if (!prerendered && scrollY === 0)
      document.getElementById(decode(location.hash.slice(1)))?.scrollIntoView()
  }, [])
  return null
}

function Failure({ error, retry }: { error: Error; retry(): void }): ReactElement {
  const store = useStore()
  useEffect(() => store.subscribe(retry), [store, retry])
  useEffect(() => {
    const Overlay = import.meta.env.DEV && customElements.get('vite-error-overlay')
    const overlay = Overlay && document.body.appendChild(new Overlay({ message: error.message, stack: '' }))
    return () => void (overlay && overlay.remove())
  }, [error])
  if (prerendered) return <div data-page dangerouslySetInnerHTML={{ __html: prerendered }} />
  return <p role="alert">This page cannot be shown. {error.message}</p>
}

/** Waits for a page. If that fails, what was readable stays, and the next change of the content tries again. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {}

  static getDerivedStateFromError = (error: Error): object => ({ error })

  retry = (): void => this.setState({ error: undefined })

  override render(): ReactNode {
    if (this.state.error) return <Failure error={this.state.error} retry={this.retry} />
    return (
      <div data-page>
        <Suspense>
          {this.props.children}
          <ScrollToAnchor />
        </Suspense>
      </div>
    )
  }
}
