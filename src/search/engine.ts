import MiniSearch, { type Options } from 'minisearch'
import { FIELDS } from './document.js'

/** MiniSearch gets one term at a time, which is already folded. */
export const ENGINE_OPTIONS: Options = {
  fields: [...FIELDS],
  tokenize: (term) => [term],
  processTerm: (term) => term,
  autoVacuum: false,
  searchOptions: { boost: { title: 3, headings: 3 } },
}

/** The BM25 score of each document that has exactly this term. */
export const scoresIn = <Id>(engine: MiniSearch, term: string): Map<Id, number> =>
  new Map(engine.search(term).map(({ id, score }) => [id as Id, score]))

export { MiniSearch }
