import { navRulesOf } from '../links/navRules.js'
import { namesIn } from '../selectors/collection.js'
import { collectionsOf, type DerivedOptions } from '../store/shape.js'
import type { Conventions } from '../store/state.js'
import type { FileRecord } from '../store/types.js'
import { quietly } from '../util/eventually.js'
import { toMatcher, type Glob } from '../util/pattern.js'
import { isPlain } from '../util/values.js'

/**
 * Returns a function that reduces an indexed page to these fields, plus those that its collections and navigation
 * read.
 */
export function fieldPicker(
  fields: readonly string[],
  options: DerivedOptions,
  glob: Glob,
  conventions: Conventions | undefined,
): (page: FileRecord) => FileRecord {
  const always = [...fields, 'collection', ...navRulesOf(conventions).fields]
  const collections = collectionsOf(options).map(([name, one]) => ({
    ...one,
    name,
    matches: one.pattern && toMatcher(one.pattern, glob),
  }))

  return (page) => {
    if (page.type !== 'page' || !page.partial || !isPlain(page.data)) return page
    const read = new Set<unknown>(always)
    const noting = <T extends object>(target: T): T =>
      new Proxy(target, {
        get: (own, key) => (read.add(key), own[key as keyof T]),
        has: (own, key) => (read.add(key), key in own),
      })
    const watched = noting({ ...page, data: noting({ ...page.data }) })
    for (const { name, matches, sortBy, filterBy } of collections) {
      if (!namesIn(page).includes(name) && !quietly(() => matches && matches(page.path.relative))) continue
      quietly(() => filterBy?.(watched))
      // Comparing a file with itself runs every tie-break, and so reads every sort key.
      quietly(() =>
        typeof sortBy === 'string' ? read.add(sortBy.split('.')[0]) : sortBy?.(watched, watched),
      )
    }
    const { summary, ...rest } = page
    const data = Object.fromEntries(Object.entries(page.data).filter(([key]) => read.has(key)))
    return { ...rest, data, ...(summary && read.has('summary') && { summary }) }
  }
}
