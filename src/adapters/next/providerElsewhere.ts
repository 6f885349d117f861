// What `contexter-store/next/provider` is to all but a server component. The real one would ship all content.

export function ContextProvider(): never {
  throw new Error(
    "The ContextProvider of contexter-store/next/provider is a server component. Use it in a file without 'use client'.",
  )
}
