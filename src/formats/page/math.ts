import { lazy } from '../../util/eventually.js'
import { importPeer } from '../optionalPeer.js'

export const MATH_CLASS = { inline: 'math math-inline', display: 'math math-display' }

/** Gives a formula's HTML. A faulty one shows as its source, in red. */
export type RenderMath = (tex: string, isDisplay: boolean) => string

export const loadMath = lazy(async (): Promise<RenderMath> => {
  const { default: katex } = await importPeer('katex')
  return (tex, displayMode) =>
    katex.renderToString(tex, { displayMode, throwOnError: false, strict: 'ignore', maxSize: 100 })
})
