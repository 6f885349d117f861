import type { FileError } from '../../../store/types.js'

/** What the rules collect while they parse one text. Lines count from the start of that text. */
export type MarkdownEnv = {
  readonly docId: string | undefined
  readonly warnings: FileError[]
  readonly imports: string[]
}
