// Random queries after random edits, beside a fresh pass by mingo.
import { fromFiles, runQuery, selectFiles, selectQuery } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import fc from 'fast-check'
import { Query } from 'mingo'
import { expect, test } from 'vitest'
import { many, paths } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'
import { seeded } from '../support/random.js'

const scalar = fc.constantFrom(1, 2, 3, 'a', 'b', true)
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true })
const list = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 })
const data = some({
  n: fc.nat(5),
  v: fc.oneof(scalar, fc.constant(null), list(scalar)),
  o: some({ v: scalar }),
  roles: list(fc.record({ v: scalar, n: fc.nat(2) }, { noNullPrototype: true })),
})
const one = (keys, value) => fc.tuple(fc.constantFrom(...keys), value).map(([key, item]) => ({ [key]: item }))
const operator = fc.oneof(
  one(['$eq', '$ne', '$gt', '$gte', '$lt', '$lte'], scalar),
  one(['$in', '$nin'], list(scalar)),
)
const { where } = fc.letrec((tie) => ({
  where: fc.oneof(
    { maxDepth: 2 },
    one(['n', 'v', 'o.v', 'roles.v'], fc.oneof(scalar, operator, one(['$not'], operator))),
    one(
      ['v', 'o.v', 'roles'],
      fc.oneof(fc.constant(null), one(['$exists'], fc.boolean()), one(['$size'], fc.nat(2))),
    ),
    one(['roles.v'], one(['$all'], list(scalar, 1))),
    one(['roles'], one(['$elemMatch'], fc.record({ v: operator, n: fc.nat(2) }, { noNullPrototype: true }))),
    one(['$and', '$or', '$nor'], list(tie('where'), 1)),
  ),
}))
const query = fc.record(
  { from: fc.constantFrom('**', 'a/*'), where, reverse: fc.boolean(), offset: fc.nat(2), limit: fc.nat(9) },
  { noNullPrototype: true },
)
const pathOf = (i) => `/${'ab'[i % 2]}/${10 + i}.json`

function expected(state, { from, where, reverse, offset, limit }) {
  const matches = selectFiles(state, 'datafile').filter(
    ({ path, data }) => (from === '**' || path.dir === '/a') && new Query(where).test(data),
  )
  const numbered = matches.filter(({ data }) => 'n' in data).sort((a, b) => a.data.n - b.data.n)
  const sorted = [
    ...(reverse ? numbered.reverse() : numbered),
    ...matches.filter(({ data }) => !('n' in data)),
  ]
  const counts = {}
  for (const { data } of matches)
    for (const v of new Set(data.roles?.map(({ v }) => v))) counts[v] = (counts[v] ?? 0) + 1
  const files = sorted.slice(offset, offset + limit)
  return { paths: paths(files), data: files.map(({ data }) => data), total: matches.length, counts }
}

const plain = ({ files, total, groups }) => ({
  paths: paths(files),
  data: files.map(({ data }) => data),
  total,
  counts: Object.fromEntries(groups.map(({ key, count }) => [key, count])),
})

test.each([1, 2, 3])(
  'a store, a mirror and a lazy mirror agree with mingo after random edits (seed %i)',
  async (seed) => {
    const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns })
    const values = sample(data, 90)
    const store = await fromFiles(many(60, (i) => [pathOf(i), JSON.stringify(values[i])]))
    const { url } = await listen(createHandler(store))
    const { mirror } = mirrorOf(url)
    const queries = sample(query, 40).map((own) => ({ ...own, sortBy: 'n', groupBy: 'roles.v' }))
    for (const [step, [i, removes]] of sample(fc.tuple(fc.nat(70), fc.boolean()), 20).entries()) {
      const { mirror: lazy } = mirrorOf(url, { lazy: true })
      await runQuery(lazy, queries[step + 20])
      await store.write(pathOf(i), JSON.stringify(values[60 + step]), { overwrite: true })
      if (removes) await store.remove(pathOf(i))
      await Promise.all([mirror.refresh(), lazy.refresh()])
      for (const own of queries)
        for (const source of [store, mirror])
          expect(plain(selectQuery(source.getState(), own)), JSON.stringify(own)).toEqual(
            expected(store.getState(), own),
          )
      for (const own of [queries[step], queries[step + 20]])
        expect(plain(await runQuery(lazy, own))).toEqual(expected(store.getState(), own))
      await lazy.close()
    }
  },
)

test.each([1, 2, 3])(
  'the top of a long list stays right while its files leave and return (seed %i)',
  async (seed) => {
    const random = seeded(seed)
    const store = await fromFiles(many(120, (i) => [`/${i}.json`, `{"n": ${random.below(200)}}`]))
    const top = { from: '**', where: { n: { $lt: 250 } }, sortBy: 'n', offset: 1, limit: 3 }
    for (let step = 0; step < 200; step++) {
      const { files } = selectQuery(store.getState(), top)
      expect(paths(files), `step ${step}`).toEqual(expected(store.getState(), top).paths)
      const path = random.chance(0.7) ? files[0].path.relative : `/${random.below(120)}.json`
      await store.write(path, `{"n": ${random.below(280)}}`, { overwrite: true })
    }
  },
)
