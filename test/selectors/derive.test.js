import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as library from '../../src/selectors/index.ts'
import { withRelations } from '../../src/selectors/relations.ts'
import { changesBetween } from '../../src/store/changes.ts'
import { Core } from '../../src/store/core.ts'
import { folderEntry } from '../../src/store/folders.ts'
import { glob } from '../../src/util/glob.ts'
import { naturalOrder } from '../../src/util/naturalOrder.ts'
import { describePath } from '../../src/util/paths.ts'
import { BUILT_IN_ARRAYS } from '../../src/store/shape.ts'
import { seeded } from '../support/random.js'

const { rollup, selectChildren, selectContext, selectErrors, selectFiles, selectNode, selectRows, selectUi } =
  library
const NAMES = ['a', 'A', 'a2', 'a10', '2', '10', '__proto__', 'kind']
const isOdd = (file) => file.data?.n % 2 === 1
const countOdd = rollup(isOdd)
const keysOf = ({ data, ui }) => (data.n === 0 ? undefined : [data.n, ...(ui.open ? ['open', 'open'] : [])])
const byKey = library.createIndex(keysOf)
const hasKey = (key) => (record) => record.kind === 'file' && keysOf(record)?.includes(key)

const DERIVED = {
  relations: {
    page: {
      images: (file, query) => query.siblings(file).filter((other) => other.type === 'image'),
      alike: (file, query) => query.lookup(byKey, file.data.n).map(({ path, ui }) => [path.relative, ui]),
      below: (_file, query) => query.children('/a').map((child) => child.path.base),
    },
    '*': { first: (_file, query) => query.get('/2')?.data ?? query.match('a2/**').length },
  },
  collections: { top: { pattern: 'a*/**', sortBy: 'n', reverse: true, filterBy: isOdd, limit: 3 } },
}

/** The order, said the slow way. */
function slowOrder(a, b) {
  const key = (name) =>
    name.toLowerCase().replace(/\d+/g, (digits) => digits.replace(/^0+/, '').padStart(12, '0'))
  const compare = (x, y) => (x < y ? -1 : x > y ? 1 : 0)
  const [left, right] = [a.split('/'), b.split('/')]
  for (let i = 0; i < left.length && i < right.length; i++) {
    const order = compare(key(left[i]), key(right[i])) || compare(left[i], right[i])
    if (order) return order
  }
  return left.length - right.length
}

/** Every selector's result, from scratch. */
function naive({ files, shape }) {
  const plain = [...files.values()].sort((a, b) => slowOrder(a.path.relative, b.path.relative)).slice(1)
  const under = (list, dir) => list.filter((record) => record.path.dir === dir)
  const query = {
    get: (path) => plain.find((record) => record.path.relative === path),
    siblings: (file) =>
      under(plain, file.path.dir).filter((other) => other !== file && other.kind === 'file'),
    children: (dir) => under(plain, dir),
    lookup: (_index, key) => plain.filter(hasKey(key)),
    match: () => plain.filter((record) => record.kind === 'file' && /^\/a2(\/|$)/.test(record.path.relative)),
  }
  const records = plain.map((record) => {
    const relations =
      record.kind === 'file' ? { ...shape.relations?.['*'], ...shape.relations?.[record.type] } : {}
    return {
      ...record,
      ...Object.fromEntries(Object.entries(relations).map(([name, relate]) => [name, relate(record, query)])),
    }
  })
  const branch = (dir) =>
    Object.fromEntries(
      under(records, dir).map((child) => [
        child.path.base,
        child.kind === 'file' ? child : branch(child.path.relative),
      ]),
    )
  const rows = (dir, depth) =>
    ['directory', 'file'].flatMap((kind) =>
      under(records, dir)
        .filter((record) => record.kind === kind)
        .flatMap((record) => [
          { record, depth },
          ...(record.ui.open ? rows(record.path.relative, depth + 1) : []),
        ]),
    )
  const context = { dir: branch('/') }
  for (const [type, name] of shape.arrays) context[name] = records.filter((record) => record.type === type)
  const known = records.filter((record) => record.kind === 'file' && record.type !== 'unknown')
  const collections = {}
  if (known.some((file) => file.data.collection))
    collections.joined = known.filter((file) => file.data.collection)
  if (shape.collections) {
    const members = known.filter((file) => glob('a*/**')(file.path.relative.slice(1)))
    collections.top = members
      .sort((a, b) => a.data.n - b.data.n)
      .reverse()
      .filter(isOdd)
      .slice(0, 3)
  }
  if (Object.keys(collections).length > 0) context.collections = collections
  return { records, context, branch, rows: rows('/', 0), under: (dir) => under(records, dir) }
}

function check(state, path) {
  const { records, context, branch, rows, under } = naive(state)
  const record = records.find((one) => one.path.relative === path)
  // JSON also compares the order of keys, and treats `__proto__` as a key on both sides.
  const same = (actual, expected) => expect(JSON.stringify(actual)).toBe(JSON.stringify(expected))
  same(selectContext(state), context)
  same(selectRows(state), rows)
  same(selectFiles(state, 'page'), context.pages)
  same(selectChildren(state, path), under(path))
  same(selectNode(state, path), record?.kind === 'directory' ? branch(path) : record)
  same(selectUi(state, path), record?.ui ?? {})
  same(
    selectErrors(state),
    records.filter((one) => one.error).map((one) => ({ path: one.path.relative, ...one.error })),
  )
  same(
    countOdd(state, path),
    records.filter((one) => `${one.path.relative}/`.startsWith(`${path}/`) && isOdd(one)).length,
  )
  const keys = [1, 2, 3, 4, 5, 'open'].filter((key) => records.some(hasKey(key)))
  same(byKey.keys(state), keys)
  // Not every key each time, so that changes pile up for some.
  for (const key of [path.length % 6, 'open']) same(byKey(state, key), records.filter(hasKey(key)))
  for (const file of byKey(state, 'open')) expect(selectNode(state, file.path.relative)).toBe(file)
  for (const file of selectContext(state).pages) expect(selectNode(state, file.path.relative)).toBe(file)
  for (const folder of records.filter((one) => one.kind === 'directory' && !one.error)) {
    expect(under(folder.path.relative).length).toBeGreaterThan(0)
  }
}

function checkChanges(from, to) {
  const expected = [...new Set([...from.files.keys(), ...to.files.keys()])]
    .map((full) => ({
      path: full.slice('/root'.length) || '/',
      before: from.files.get(full),
      after: to.files.get(full),
    }))
    .filter(({ before, after }) => before !== after)
  const sorted = (changes) => changes.toSorted((a, b) => slowOrder(a.path, b.path))
  expect(sorted(changesBetween(from, to))).toEqual(sorted(expected))
}

function randomCommit(core, { below, pick, chance }, somePath) {
  if (chance(0.3)) return core.setUi([[somePath(), { open: chance(0.7) }]])
  const changes = new Map()
  const isRelated = (a, b) => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`)
  for (let left = 1 + below(chance(0.2) ? 12 : 2); left > 0; left--) {
    const path = somePath()
    const present = [...core.state.files.values()].map((record) => record.path.relative).slice(1)
    for (const other of [...present, ...changes.keys()])
      if (isRelated(other, path)) changes.set(other, undefined)
    const type = pick(['datafile', 'page', 'page', 'image', 'unknown'])
    const error = chance(0.2) ? { code: 'PARSE', message: `${below(3)}` } : undefined
    const data = { n: below(6), ...(chance(0.2) && { collection: 'joined' }) }
    if (chance(0.05)) changes.set(path, folderEntry('/root', path, { code: 'EACCES', message: 'no' }))
    else if (chance(0.8))
      changes.set(path, { kind: 'file', path: describePath('/root', path), type, data, error })
  }
  core.deliver({ changes })
}

test.each([1, 2, 3, 4, 5, 6])(
  'selectors equal a naive derivation, for any states of two stores in any order (seed %i)',
  (seed) => {
    const random = seeded(seed)
    const somePath = () =>
      `/${Array.from({ length: 1 + random.below(3) }, () => random.pick(NAMES)).join('/')}`
    const cores = [{}, DERIVED].map(
      (derived) => new Core({ root: '/root', arrays: BUILT_IN_ARRAYS, glob, ...withRelations(derived) }),
    )
    const states = []
    for (let step = 0; step < 250; step++) {
      const core = random.pick(cores)
      // Now and then more states are skipped than the commit log remembers.
      for (let left = random.chance(0.01) ? 400 : 1 + random.below(3); left > 0; left--) {
        randomCommit(core, random, somePath)
        states.push(core.state)
      }
      const state = random.chance(0.25) ? random.pick(states) : core.state
      check(random.chance(0.05) ? { ...state, files: new Map(state.files) } : state, somePath())
      checkChanges(random.pick(random.chance(0.5) ? states : states.slice(-9)), state)
    }
  },
)

test('natural order is the order of the slow definition', () => {
  const name = fc.string({ unit: fc.constantFrom(...'aAb019.-é'), minLength: 1, maxLength: 5 })
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => `/${names.join('/')}`)
  const agree = (a, b) => Math.sign(naturalOrder(a, b)) === Math.sign(slowOrder(a, b))
  expect(fc.check(fc.property(path, path, agree), { seed: 1, numRuns: 20_000 }).counterexample).toBeNull()
})

test('a look at an old state costs the next state no identity, and a rollup tests only what is new', () => {
  const core = new Core({ root: '', arrays: BUILT_IN_ARRAYS, glob })
  const put = (...list) =>
    core.deliver({
      changes: new Map(
        list.map((path) => [path, { kind: 'file', path: describePath('', path), type: 'page' }]),
      ),
    })
  let tested = 0
  const count = rollup(() => ++tested)
  put('/a/1', '/b/1', '/c/1')
  const skipped = core.state
  put('/a/1')
  const before = core.state
  expect(count(before, '/')).toBe(3)
  selectContext(skipped)
  put('/b/1')
  expect(selectContext(core.state).dir.a).toBe(selectContext(before).dir.a)
  expect(selectRows(core.state)).toBe(selectRows(before))
  expect(count(core.state, '/')).toBe(3)
  expect(tested).toBe(4)
})
