import type { Untyped } from '../../../store/types.js'

export type Callback = (error: unknown, result?: Untyped) => Untyped

/** contexter's mutable context: the root's tree, and one array per filetype. */
export type LegacyContext = Record<string, Untyped>

/** Methods and fields that are put on each file of a type. */
export type LegacyFiletype = Record<string, Untyped>

export interface LegacyPlugin {
  filetype: string
  priority?: number
  watchExtensions?: string[]
  check(filename: string, callback: Callback): unknown
  parse?(file: Untyped, callback: Callback): unknown
  render?(context: Untyped, callback: Callback): unknown
  [other: string]: Untyped
}
