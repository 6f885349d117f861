import Slugger from 'github-slugger'

/** Returns a function that makes GitHub's anchor for each heading in turn, and never one that is `taken`. */
export function anchorMaker(taken: Iterable<string>): (text: string) => string {
  const slugger = new Slugger()
  for (const id of taken) slugger.occurrences[id] = 0
  return (text) => slugger.slug(/[\p{L}\p{N}]/u.test(text) ? text : 'section')
}
