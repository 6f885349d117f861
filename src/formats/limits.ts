import { Fault } from './fault.js'

/** Bounds on the work for one file. A file beyond one gets a `LIMIT` error. */
export interface Limits {
  /**
   * The most bytes that are read from one file at once.
   * @default 134217728 (128 MiB)
   */
  readonly fileBytes: number
  /**
   * How deeply a file's data may nest.
   * @default 500
   */
  readonly depth: number
  /**
   * How many characters YAML aliases may add to a file, when its data is written out.
   * @default 32000000
   */
  readonly aliasChars: number
  /**
   * How long asynchronous work on one file may take, in milliseconds.
   * @default 10000
   */
  readonly parseMs: number
}

export const DEFAULT_LIMITS: Limits = {
  fileBytes: 128 * 2 ** 20,
  depth: 500,
  aliasChars: 32e6,
  parseMs: 10_000,
}

const LIMIT_MESSAGES: Record<keyof Limits, (limit: number) => string> = {
  fileBytes: (limit) => `The file is larger than the limit of ${limit} bytes.`,
  depth: (limit) => `The data nests deeper than the limit of ${limit} levels, or contains itself.`,
  aliasChars: (limit) => `Aliases expand the data by more than the limit of ${limit} characters.`,
  parseMs: (limit) => `Processing did not finish within the limit of ${limit} ms.`,
}

export const pastLimit = (limits: Limits, name: keyof Limits, line?: number): Fault =>
  new Fault('LIMIT', `${LIMIT_MESSAGES[name](limits[name])} The option "limits.${name}" raises it.`, line)
