import type { Store } from '../api/store.js'
import { EMPTY } from '../selectors/patchSorted.js'
import type { State } from '../store/state.js'
import type { Untyped } from '../util/untyped.js'
import { isSameList, remembered, toError } from '../util/values.js'
import { type LiveQuery, liveQueryOf, reuseResult } from './liveQuery.js'
import { RecentlyUsed } from './recentlyUsed.js'
import { isOutdated, leavePlace, loadResult, withFiles, type Asked } from './runQuery.js'
import type { QueryResult } from './types.js'

/** A query's result, and how its loading goes. */
export interface QueryState<Data = Untyped> extends QueryResult<Data> {
  /** Whether the first answer is still to come, or the store is still scanning. */
  readonly pending: boolean
  /** Why there is no current answer. */
  readonly error: Error | undefined
}

export const NO_RESULT: QueryResult = { files: EMPTY, total: 0, groups: EMPTY }

/** A failed load is tried again after this long, and after twice as long each further time. */
const RETRY_MS = 1000

/** Keeps one query's result current for its subscribers, and loads what that needs. */
export class QueryWatcher {
  #listeners = new Set<() => void>()
  #unsubscribe: (() => void) | undefined
  #asked: Asked | undefined
  #loading: Promise<void> | undefined
  #failure: { error: Error; at: State; tries: number } | undefined
  #retry: ReturnType<typeof setTimeout> | undefined
  #result: QueryResult | undefined
  #shown: QueryState | undefined

  constructor(
    private store: Store,
    private live: LiveQuery,
  ) {}

  /** The same object until it changes. While a newer answer loads, it is the last one. */
  read = (state = this.store.getState()): QueryState => {
    const found = this.live.resultIn(state) ?? (this.#asked && withFiles(this.#asked.answer, state))
    if (found) this.#result = reuseResult(this.#result, found)
    const error = this.#failure?.error ?? (state.status === 'failed' ? state.error : undefined)
    const next = {
      ...(this.#result ?? NO_RESULT),
      pending: !error && (!this.#result || state.status === 'scanning'),
      error,
    }
    if (!this.#shown || !isSameList(Object.values(this.#shown), Object.values(next)))
      this.#shown = Object.freeze(next)
    return this.#shown
  }

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener)
    this.#unsubscribe ??= this.store.subscribe(this.#onChange)
    this.#failure = undefined
    this.#onChange()
    return () => {
      if (!this.#listeners.delete(listener) || this.#listeners.size > 0) return
      this.#unsubscribe!()
      this.#unsubscribe = undefined
      clearTimeout(this.#retry)
      leavePlace(this.store, this)
    }
  }

  /** Resolves when there is an answer, or an error. */
  load(): Promise<void> {
    const [at, tries] = [this.store.getState(), this.#failure?.tries ?? 0]
    clearTimeout(this.#retry)
    return (this.#loading ??= loadResult(this.store, this.live, this)
      .then(
        (asked) => ([this.#asked, this.#failure] = [asked, undefined]),
        (thrown: unknown) => (this.#failure = { error: toError(thrown), at, tries: tries + 1 }),
      )
      .then(() => {
        this.#loading = undefined
        if (this.#listeners.size === 0) return leavePlace(this.store, this)
        if (this.#failure && this.store.getState().status === 'ready')
          this.#retry = setTimeout(() => void this.load(), RETRY_MS * 2 ** tries)
        this.#onChange()
      }))
  }

  #onChange = (): void => {
    if (!this.#loading && this.#needsLoading(this.store.getState())) void this.load()
    for (const listener of [...this.#listeners]) listener()
  }

  #needsLoading(state: State): boolean {
    if (this.live.resultIn(state)) return Boolean((this.#failure = undefined))
    if (state.status !== 'ready') {
      // It is tried again once the connection is back.
      if (this.#failure) this.#failure.at = state
      return false
    }
    const since = this.#failure?.at ?? this.#asked?.at
    if (!since || (this.#failure && since.status !== 'ready') || isOutdated(this.live, since, state))
      return true
    if (this.#asked) this.#asked = { ...this.#asked, at: state }
    return false
  }
}

const watchers = /* @__PURE__ */ new WeakMap<Store, RecentlyUsed<QueryWatcher>>()

export const watcherOf = (store: Store, json: string): QueryWatcher =>
  remembered(watchers, store, () => new RecentlyUsed<QueryWatcher>()).get(
    json,
    () => new QueryWatcher(store, liveQueryOf(store.getState(), json)),
  )
