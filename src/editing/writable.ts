import { aBoolean, checkOptions, type Rule } from '../util/checkOptions.js'
import { aPattern, type Pattern } from '../util/pattern.js'
import { isPlain } from '../util/values.js'

/** What mirrors may change, besides the files that a plugin reads. */
export interface Writable {
  /**
   * Also matching files that have a record but no plugin, and matching config files. This lets the browser run code.
   * @example files: 'src/**'
   */
  files?: Pattern
  /**
   * Lets mirrors commit and restore files. A commit runs the repository's hooks.
   * @default false
   */
  git?: boolean
}

export const aWritable: Rule = [
  'true, false or { files, git }',
  (value) =>
    aBoolean[1](value) ||
    (isPlain(value) && (checkOptions(value, { files: aPattern, git: aBoolean }, 'writable'), true)),
]
