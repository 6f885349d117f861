// `contexter-store/next/provider` resolves to this outside server components. The real module would ship all content.

export function ContextProvider(): never {
  throw new Error(
    "The ContextProvider of contexter-store/next/provider is a server component. Use it in a file without 'use client'.",
  )
}
