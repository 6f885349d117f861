import { Fault } from '../formats/fault.js'
import type { Entry, Problem } from '../store/types.js'
import { idsAt, toKeyPath, type KeyPath } from '../util/keyPath.js'
import { naturalOrder } from '../util/naturalOrder.js'
import { toMatcher, type Glob, type Matcher } from '../util/pattern.js'
import { ReverseIndex } from '../util/reverseIndex.js'
import { groupBy, isSameList } from '../util/values.js'
import type { Options } from './options.js'

/** The files after a change, by path. One that is removed is undefined. */
type Changes = ReadonlyMap<string, Entry | undefined>

interface Rule {
  readonly matches: Matcher
  readonly field: string
  readonly keyPath: KeyPath
  /** The good files that it covers, and how many values they have. */
  readonly files: Set<string>
  values: number
  readonly warning: Problem
}

function toRule(pattern: string, field: string, glob: Glob): Rule {
  const message = `The option "unique" checks nothing with "${field}": no file in "${pattern}" has such a value.`
  const warning = { path: '/', code: 'UNMATCHED', message }
  return {
    matches: toMatcher(pattern, glob),
    field,
    keyPath: toKeyPath(field),
    files: new Set(),
    values: 0,
    warning,
  }
}

/** The option `unique`: reports the values that files share, and refuses a write that would add one. */
export class UniqueValues {
  #rules: Rule[]
  /** By the rule's number and the value. */
  #holders = new ReverseIndex<string, string>()
  #repeated = new Set<string>()
  /** The keys that the rows of one table share, by its path. */
  #withinFiles = new Map<string, readonly string[]>()
  #errors: Problem[] | undefined
  /** The keys of the writes that are under way, which the store does not show yet. */
  #claims = new Map<string, readonly string[]>()

  constructor(unique: NonNullable<Options['unique']>, glob: Glob) {
    this.#rules = Object.entries(unique).flatMap(([pattern, fields]) =>
      [fields].flat().map((field) => toRule(pattern, field, glob)),
    )
  }

  covers = (relative: string): boolean => this.#rules.some(({ matches }) => matches(relative))

  /** Takes note of a commit. */
  update(changes: Changes): void {
    for (const [path, entry] of changes) {
      const within = this.#repeatedWithin(path, entry)
      if (this.#withinFiles.delete(path) || within.length > 0) this.#errors = undefined
      if (within.length > 0) this.#withinFiles.set(path, within)
      const [old, keys] = [this.#holders.keysOf(path), this.#keysOf(path, entry)]
      for (const { matches, files } of this.#rules)
        if (entry?.kind === 'file' && !entry.error && matches(path)) files.add(path)
        else files.delete(path)
      if (isSameList(old, keys)) continue
      for (const key of old) this.#ruleOf(key).values--
      for (const key of keys) this.#ruleOf(key).values++
      this.#holders.set(path, keys)
      for (const key of [...old, ...keys]) {
        const isRepeated = this.#holders.get(key).size > 1
        if (this.#repeated.delete(key) || isRepeated) this.#errors = undefined
        if (isRepeated) this.#repeated.add(key)
      }
    }
  }

  /** A key path that no file has is probably mistyped. */
  get warnings(): Problem[] {
    return this.#rules
      .filter(({ files, values }) => files.size > 0 && values === 0)
      .map(({ warning }) => warning)
  }

  get errors(): Problem[] {
    const inTables = (): Problem[] =>
      [...this.#withinFiles].flatMap(([path, keys]) =>
        keys.map((key) => ({
          path,
          code: 'DUPLICATE',
          message: `The ${this.#describe(key)} must be unique, but several rows have it.`,
        })),
      )
    return (this.#errors ??= [...this.#repeated]
      .flatMap((key) => {
        const paths = [...this.#holders.get(key)].sort(naturalOrder)
        const more = paths.length > 2 ? ` and ${paths.length - 2} more` : ''
        return paths.map((path, i) => ({
          path,
          code: 'DUPLICATE',
          message: `The ${this.#describe(key)} must be unique, but is also in ${paths[i === 0 ? 1 : 0]}${more}.`,
        }))
      })
      .concat(inTables()))
  }

  /** Throws if these changes, with those under way, would give a value to more files than have it now. */
  check(changes: Changes): Map<string, readonly string[]> {
    const own = new Map(Array.from(changes, ([path, entry]) => [path, this.#keysOf(path, entry)]))
    const after = new Map([...this.#claims, ...own])
    const claimants = groupBy(
      [...after].flatMap(([path, keys]) => keys.map((key) => ({ path, key }))),
      ({ key }) => key,
    )
    const known = new Set([...changes.keys()].flatMap((path) => this.#withinFiles.get(path) ?? []))
    for (const [path, keys] of own) {
      const inRows = this.#repeatedWithin(path, changes.get(path)).find((key) => !known.has(key))
      if (inRows)
        throw Object.assign(
          new Fault('DUPLICATE', `the ${this.#describe(inRows)} must be unique, and another row has it.`),
          { path },
        )
      for (const key of keys) {
        const now = [...this.#holders.get(key)]
        const then = [...now.filter((one) => !after.has(one)), ...claimants.get(key)!.map((one) => one.path)]
        if (then.length > Math.max(1, now.length))
          throw Object.assign(
            new Fault(
              'DUPLICATE',
              `the ${this.#describe(key)} must be unique, and ${then.find((one) => one !== path)} has it.`,
            ),
            { path },
          )
      }
    }
    return own
  }

  /** Runs a write that passes the check. Other writes of its batch are checked against it. */
  async guard(changes: Changes, work: () => Promise<void>): Promise<void> {
    const own = this.check(changes)
    for (const [path, keys] of own) this.#claims.set(path, keys)
    await work().catch((thrown: unknown) => {
      for (const path of own.keys()) this.#claims.delete(path)
      throw thrown
    })
  }

  /** Called before each batch of writes, by when the store shows the last one. */
  dropClaims(): void {
    this.#claims.clear()
  }

  /** A broken file has its own error, and its last good data may be a draft's. */
  #keysOf(path: string, entry: Entry | undefined): string[] {
    if (entry?.kind !== 'file' || entry.error) return []
    return this.#rules.flatMap(({ matches, keyPath }, i) =>
      matches(path) ? [...new Set(idsAt(keyPath, entry.data).filter(Boolean))].map((id) => `${i} ${id}`) : [],
    )
  }

  #repeatedWithin(path: string, entry: Entry | undefined): string[] {
    if (!Array.isArray(entry?.data) || !this.covers(path)) return []
    const keys = entry.data.flatMap((row: unknown) => this.#keysOf(path, { ...entry, data: row }))
    return [...groupBy(keys, (key) => key)].flatMap(([key, all]) => (all.length > 1 ? key : []))
  }

  #ruleOf(key: string): Rule {
    return this.#rules[parseInt(key)]!
  }

  #describe(key: string): string {
    return `${this.#ruleOf(key).field} "${key.slice(key.indexOf(' ') + 1)}"`
  }
}
