import type { Untyped } from '../../../util/untyped.js'

/** A callback in Node's style. */
export type Callback = (error: unknown, result?: Untyped) => Untyped

/** contexter's mutable context: the root's tree, and one array per filetype. */
export type LegacyContext = Record<string, Untyped>

/** Methods and fields that are put on each file of a type. */
export type LegacyFiletype = Record<string, Untyped>

/** A plugin in contexter's own format. */
export interface LegacyPlugin {
  /** The type of its files. */
  filetype: string
  /** Higher is asked first. */
  priority?: number
  /** The extensions that are watched for it. */
  watchExtensions?: string[]
  /** Says whether it takes a file. */
  check(filename: string, callback: Callback): unknown
  /** Gives a file's data. */
  parse?(file: Untyped, callback: Callback): unknown
  /** Gives a file's output. */
  render?(context: Untyped, callback: Callback): unknown
  [other: string]: Untyped
}
