import type { ReactNode } from 'react'

/** `markdownComponents` puts its code under this key, so that only those who call it bundle that. */
export const TO_ELEMENTS = /* @__PURE__ */ Symbol.for('contexter-store.toElements')

/** A page's HTML as elements. Undefined unless the components come from `markdownComponents`. */
export const elementsOf = (html: string, components: object | undefined): ReactNode | undefined =>
  (components as { [TO_ELEMENTS]?(html: string, components: object): ReactNode } | undefined)?.[
    TO_ELEMENTS
  ]?.(html, components!)
