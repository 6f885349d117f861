import { traceBelow } from '../../editing/trace.js'
import type { FileValue } from '../../editing/types.js'
import type { Untyped } from '../../util/untyped.js'
import type { Previous } from '../plugin.js'

/** What a format needs to edit one text. */
export interface EditInput extends Pick<Previous, 'text' | 'limits' | 'trace' | 'warn'> {
  readonly before: Untyped
  readonly after: Untyped
}

/** For a file that is all data. */
export const dataInput = (file: FileValue, { text, limits, trace, warn, data }: Previous): EditInput => ({
  text,
  limits,
  warn,
  trace: traceBelow(trace, 'data'),
  before: data,
  after: file.data,
})
