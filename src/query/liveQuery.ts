import { hasIndexedData } from '../lazy/partial.js'
import { selectTree } from '../selectors/derive.js'
import { EMPTY } from '../selectors/patchSorted.js'
import { recordAt } from '../selectors/tree.js'
import { changesBetween } from '../store/changes.js'
import { marks } from '../store/commitLog.js'
import type { Shape } from '../store/shape.js'
import { checkState, recordIn, type State } from '../store/state.js'
import type { FileRecord, Files } from '../store/types.js'
import { toKeyPath } from '../util/keyPath.js'
import { toRelative } from '../util/paths.js'
import { orFolder, toMatcher, type Matcher } from '../util/pattern.js'
import { smallGlob } from '../util/smallGlob.js'
import { isEqual, isPlain, isSameList, remembered } from '../util/values.js'
import { readQuery, sortKeysOf } from './check.js'
import { compileWhere, containsAnywhere, keyPathsIn } from './match.js'
import { RecentlyUsed } from './recentlyUsed.js'
import { SortedFiles, type Update } from './sortedFiles.js'
import { Tally } from './tally.js'
import type { FileQuery, QueryResult } from './types.js'

/** While a result is held, its query is remembered, so that an equal result is the same object. */
const owners = /* @__PURE__ */ new WeakMap<object, LiveQuery>()

/** A file with its relations. Without any, no tree is needed. */
export const nodeAt = (state: State, path: string): FileRecord | undefined =>
  state.shape.relations ? recordAt(selectTree(state), path) : recordIn(state, path)

/** Shares with the last result all that is equal, or is that result. */
export function reuseResult(
  last: QueryResult | undefined,
  { files, total, groups, keys, sortedAs }: QueryResult,
): QueryResult {
  const next = {
    files: last && isSameList(last.files, files) ? last.files : Object.freeze(files),
    total,
    groups: isEqual(last?.groups, groups) ? last!.groups : groups,
    ...(keys && { keys: isEqual(last?.keys, keys) ? last!.keys : keys }),
    ...(sortedAs && { sortedAs }),
  }
  return last && isSameList(Object.values(last), Object.values(next)) ? last : Object.freeze(next)
}

/** One query over the states of one store. It moves to whichever state is asked for, by the changes in between. */
export class LiveQuery {
  readonly query: FileQuery
  #isInFrom: Matcher
  #matches: (file: FileRecord) => boolean
  /** The key paths that it reads. Undefined if it reads them all. */
  #keyPaths: string[] | undefined
  #sorted: SortedFiles
  #groups: Tally | undefined
  #keys: Tally | undefined
  /** In a lazy store: the files in `from` that it cannot test until they are loaded. */
  #unknown = new Set<string>()
  #at: State | undefined
  #results = new WeakMap<Files, QueryResult>()
  #newest: { result: QueryResult; version: number } | undefined

  constructor(readonly json: string) {
    const { from, where = {}, text, pathsBelow, groupBy, keys } = (this.query = readQuery(json))
    const [test, hasText] = [compileWhere(where), text && containsAnywhere(text)]
    this.#isInFrom = from ? toMatcher([from].flat().flatMap(orFolder), smallGlob) : () => true
    this.#matches = ({ data, path }) =>
      test(data) &&
      (!hasText || hasText(pathsBelow ? [data, path.relative.slice(toRelative(pathsBelow).length)] : data))
    this.#keyPaths =
      text || keys
        ? undefined
        : [...keyPathsIn(where), ...sortKeysOf(this.query).map(({ key }) => key), groupBy ?? []].flat()
    this.#sorted = new SortedFiles(this.query)
    this.#groups = groupBy ? new Tally(toKeyPath(groupBy)) : undefined
    this.#keys = keys ? new Tally((data) => (isPlain(data) ? Object.keys(data) : EMPTY)) : undefined
  }

  /** Whether a record is one that the query reads. A file that has never parsed is not. */
  reads = (record: FileRecord | undefined): record is FileRecord =>
    record?.kind === 'file' &&
    !(record.error && record.type === 'unknown') &&
    (this.query.types?.includes(record.type) ?? true) &&
    this.#isInFrom(record.path.relative)

  /** The files that must be loaded before there is a result: first those to test, and then those to give. */
  missingIn(state: State): { paths: string[]; areUntested: boolean } {
    this.#moveTo(state)
    const areUntested = this.#unknown.size > 0
    const paths = areUntested
      ? [...this.#unknown]
      : this.#page()
          .filter(lacksData)
          .map(({ path }) => path.relative)
    return { paths, areUntested }
  }

  /** Undefined while files are missing. */
  resultIn(state: State): QueryResult | undefined {
    let result = this.#results.get(state.files)
    if (result) return result
    this.#moveTo(state)
    const page = this.#page()
    if (this.#unknown.size > 0 || page.some(lacksData)) return undefined
    const [{ groupLimit }, groups] = [this.query, this.#groups?.groups ?? EMPTY]
    result = reuseResult(this.#newest?.result, {
      files: state.shape.relations ? page.map(({ path }) => nodeAt(state, path.relative)!) : page,
      total: this.#sorted.size,
      groups: groupLimit === undefined ? groups : Object.freeze(groups.slice(0, groupLimit)),
      sortedAs: this.#sorted.sortedAs,
      keys: this.#keys?.groups,
    })
    // Asking about an old state must not make the next new one lose its identities.
    const version = marks.get(state.files)?.version ?? Infinity
    if (version >= (this.#newest?.version ?? 0) || this.#newest!.version === Infinity)
      this.#newest = { result, version }
    this.#results.set(state.files, result)
    for (const part of [result, result.files]) owners.set(part, this)
    return result
  }

  #page(): FileRecord[] {
    const { offset = 0, limit = Infinity } = this.query
    return this.#sorted.slice(offset, offset + limit)
  }

  #moveTo(state: State): void {
    const updates: Update[] = []
    for (const { path, before, after } of changesBetween(this.#at, state)) {
      const isRead = this.reads(after)
      const isUnknown = isRead && after.partial && !this.#canTest(after, state)
      if (isUnknown) this.#unknown.add(path)
      else if (before) this.#unknown.delete(path)
      const old = before && this.#sorted.get(path)
      const match = isRead && !isUnknown && this.#matches(after) ? after : undefined
      if (!old && !match) continue
      updates.push({ path, file: match })
      this.#groups?.replace(old, match)
      this.#keys?.replace(old, match)
    }
    this.#sorted.update(updates)
    this.#at = state
  }

  /** Whether the index has all that the query reads of a partial record. */
  #canTest(file: FileRecord, { about }: State): boolean {
    const fields = lacksData(file) ? [] : file.type === 'page' && about?.indexedFields
    return !fields || Boolean(this.#keyPaths?.every((path) => fields.includes(path.split('.')[0]!)))
  }
}

const lacksData = (file: FileRecord): boolean =>
  Boolean(file.partial) && file.type !== 'unknown' && !hasIndexedData(file)

const queries = /* @__PURE__ */ new WeakMap<Shape, RecentlyUsed<LiveQuery>>()

/** Throws for a malformed query. */
export function liveQueryOf(state: State, json: string): LiveQuery {
  checkState(state)
  return remembered(queries, state.shape, () => new RecentlyUsed<LiveQuery>()).get(
    json,
    () => new LiveQuery(json),
  )
}
