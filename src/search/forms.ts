/** A language's rules, as JSON. */
export interface Language {
  /** The source of a regular expression for its words. */
  readonly script: string
  readonly shortestStem: number
  /** Lists of the endings that one stem can have. */
  readonly paradigms: readonly (readonly string[])[]
  /** Words that a question has, and that its answer need not have. */
  readonly little: readonly string[]
}

/** Before an ending, English doubles some consonants: stop, stopping. */
const DOUBLED = /([bdglmnprt])\1$/
const DOUBLING = /^(?:ed|ing)$/

/** The other forms that a word may have. Most are no words at all, and so in no index. */
export function formsOf(word: string, languages: readonly Language[]): string[] {
  const forms = new Set<string>()
  for (const { script, shortestStem, paradigms } of languages)
    for (const endings of new RegExp(script, 'u').test(word) ? paradigms : [])
      for (const own of endings) {
        const stem = word.slice(0, word.length - own.length)
        if (!word.endsWith(own) || stem.length < shortestStem) continue
        for (const one of DOUBLING.test(own) && DOUBLED.test(stem) ? [stem, stem.slice(0, -1)] : [stem])
          for (const ending of endings) {
            forms.add(one + ending)
            if (DOUBLING.test(ending) && DOUBLED.test(one + one.at(-1))) forms.add(one + one.at(-1) + ending)
          }
      }
  forms.delete(word)
  return [...forms]
}
