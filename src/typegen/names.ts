/** Returns a function that makes a type's name of some words, and never the same name twice. */
export function nameMaker(): (words: string, suffix: string) => string {
  const taken = new Set<string>()
  const counts = new Map<string, number>()
  return (words, suffix) => {
    const parts = words.match(/[\p{ID_Start}\d]+/gu) ?? []
    const stem =
      parts
        .map((part) => part[0]!.toUpperCase() + part.slice(1))
        .join('')
        .replace(/^\d+/, '')
        .replace(/(?<=^.{60}).*/su, '') + suffix
    let name = stem
    while (taken.has(name)) name = stem + counts.set(stem, (counts.get(stem) ?? 1) + 1).get(stem)
    taken.add(name)
    return name
  }
}
