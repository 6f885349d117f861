import { nameOf } from '../../store/paths.js'
import { toMatcher, type Glob, type Matcher } from '../../store/pattern.js'
import type { Problem } from '../../store/types.js'
import type { Ledger } from './ledger.js'
import type { Outbox } from './outbox.js'

interface Expectation {
  readonly matches: Matcher
  readonly warning: Problem
  /** The file that matched last time, which spares a search for as long as it is there. */
  witness?: string
}

/** Warns of a root without files, and of each schema that checks none. */
export class Unmatched {
  #expectations: Expectation[]

  constructor(
    root: string,
    schemas: object | undefined,
    glob: Glob,
    private ledger: Ledger,
    private outbox: Outbox,
    remotePaths: readonly string[],
  ) {
    const expect = (matches: Matcher, message: string): Expectation => ({
      matches,
      warning: { path: '/', code: 'UNMATCHED', message },
    })
    this.#expectations = [
      expect(
        () => true,
        `The root "${nameOf(root)}" has no file to read. Check the root, "include" and "ignored"; if it is a git submodule, update it.`,
      ),
      ...Object.keys(schemas ?? {}).map((text) =>
        expect(
          toMatcher(text, glob),
          `The schema for "${text}" matches no file, and checks nothing. A glob starts inside the root.`,
        ),
      ),
    ].filter(({ matches }) => !remotePaths.some(matches))
  }

  warnings(): Problem[] {
    const isThere = (path: string): boolean =>
      this.ledger.get(path)?.kind === 'file' || this.outbox.isHolding(path)
    for (const one of this.#expectations)
      if (!one.witness || !isThere(one.witness)) one.witness = this.ledger.findFile(one.matches)
    return this.#expectations.filter(({ witness }) => !witness).map(({ warning }) => warning)
  }
}
