import MiniSearch, { type Options } from 'minisearch'
import { FIELDS } from './document.js'

/** The prefix of a filler word, which only pads a field to its size class. */
export const PADDING = '#'

/** MiniSearch gets terms that are already cut and folded, with spaces between them. */
export const ENGINE_OPTIONS: Options = {
  fields: [...FIELDS],
  tokenize: (text) => text.split(' '),
  processTerm: (term) => !term.startsWith(PADDING) && term,
  autoVacuum: false,
  searchOptions: { boost: { title: 3, headings: 3 } },
}

/** The BM25 score of each document that has exactly this term. */
export const scoresIn = <Id>(engine: MiniSearch, term: string): Map<Id, number> =>
  new Map(engine.search(term).map(({ id, score }) => [id as Id, score]))

export { MiniSearch }
