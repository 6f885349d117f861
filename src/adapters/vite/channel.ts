// Requests and responses over Vite's own socket. Unlike HTTP connections, a browser does not limit their number.

export const CHANNEL = 'contexter-store'

export type ToServer = { readonly id: number } & (
  | {
      readonly kind: 'request'
      readonly url: string
      readonly method: string
      readonly body?: string | undefined
      readonly headers: Record<string, string>
    }
  /** The page has read the last chunk. */
  | { readonly kind: 'pull' }
  | { readonly kind: 'abort' }
)

export type ToPage = { readonly id: number } & (
  | {
      readonly kind: 'head'
      readonly status: number
      readonly headers: Record<string, string>
      readonly text?: string
    }
  /** Without text, the body has ended. */
  | { readonly kind: 'chunk'; readonly text?: string }
)
