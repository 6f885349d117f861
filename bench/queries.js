// One query on the benchmark's tree, in this library or in TanStack DB. Run by run.js, once for each.
import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { crc32 } from 'node:zlib'
import { load, selectQuery } from 'contexter-store'
import { median, report, tree } from './measure.js'

const [side, kind] = process.argv.slice(2)
const store = await load(tree.root)
const files = [...store.getState().files.values()].filter(({ data }) => data?.id)

const QUERIES = {
  top: { where: { published: true, updated: { $gte: '2015' } }, sortBy: 'id', reverse: true, limit: 50 },
  groups: { groupBy: 'updated', limit: 0 },
}

/** A side's `first` gives its first answer. `update` makes an edit, and gives the next answer with its times. */
function ours() {
  const answer = (state) => selectQuery(state, QUERIES[kind])[kind === 'top' ? 'files' : 'groups']
  return {
    first: () => answer(store.getState()),
    describe: (row) => (kind === 'top' ? row.data.id : `${row.key} ${row.count}`),
    async update({ path }, fields) {
      let result
      const unsubscribe = store.subscribe((state) => {
        const start = performance.now()
        result = { rows: answer(state), ms: performance.now() - start }
      })
      const text = fs.readFileSync(path.full, 'utf8')
      await store.edit(path.relative, ({ data }) => void Object.assign(data, fields))
      unsubscribe()
      originals.set(path.full, originals.get(path.full) ?? text)
      // A change of `ui` is a commit, without the disk's time.
      const start = performance.now()
      store.setUi('/', { start })
      return { ...result, commitMs: performance.now() - start }
    },
  }
}

async function tanStack() {
  const db = await import('./peers/tanStackDb.js')
  const initialData = files.map(({ data }) => ({ ...data }))
  const source = db.createCollection(db.localOnlyCollectionOptions({ getKey: ({ id }) => id, initialData }))
  await source.preload()
  const build = {
    top: (q) =>
      q
        .from({ f: source })
        .where(({ f }) => db.and(db.eq(f.published, true), db.gte(f.updated, '2015')))
        .orderBy(({ f }) => f.id, 'desc')
        .limit(50),
    groups: (q) =>
      q
        .from({ f: source })
        .groupBy(({ f }) => f.updated)
        .select(({ f }) => ({ key: f.updated, count: db.count(f.id) })),
  }[kind]
  let live
  return {
    first: () => (live = db.createLiveQueryCollection(build)).toArrayWhenReady(),
    describe: (row) => (kind === 'top' ? row.id : `${row.key} ${row.count}`),
    async update({ data }, fields) {
      const start = performance.now()
      const transaction = source.update(data.id, (draft) => void Object.assign(draft, fields))
      const result = { rows: live.toArray, ms: performance.now() - start }
      await transaction.isPersisted.promise
      return result
    },
  }
}

const originals = new Map()
const { first, describe, update } = await (side === 'ours' ? ours() : tanStack())
const start = performance.now()
await first()
const ms = performance.now() - start

// Each edit takes a file into or out of the top 50, and to another group.
const newest = files.toSorted((a, b) => b.data.id - a.data.id).slice(0, 41)
const updates = []
for (const [i, file] of newest.entries()) {
  updates.push(await update(file, { published: i % 2 === 0, updated: `2030-01-1${i % 10}` }))
  await setTimeout(2)
}
for (const [file, text] of originals) fs.writeFileSync(file, text)
report({
  ms,
  updateMs: median(updates.map((one) => one.ms)),
  commitMs: median(updates.map((one) => one.commitMs ?? 0)),
  answer: crc32(updates.at(-1).rows.map(describe).sort().join()),
})
