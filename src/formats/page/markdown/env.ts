import type { FileError } from '../../../store/types.js'

/** What the rules of one reading leave for its caller. Lines count from the start of the text. */
export type Env = {
  readonly docId: string | undefined
  readonly warnings: FileError[]
  readonly imports: string[]
}
