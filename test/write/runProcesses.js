import assert from 'node:assert'
import { execFile } from 'node:child_process'
import fs from 'node:fs'
import { promisify } from 'node:util'
import { load } from 'contexter-store'
import { seeded } from '../support/random.js'

const ACCOUNTS = Array.from({ length: 12 }, (_, i) => `${['a', 'b', 'b/c'][i % 3]}/${i}.yml`)
const sum = (numbers) => numbers.reduce((total, one) => total + one, 0)

/** Moves money between accounts, and counts each edit in its file. Gives the number of edits. */
export async function work(dir, seed, { ms, calls }) {
  const [store, random, end] = [await load(dir), seeded(seed), Date.now() + ms]
  const pay =
    (amount) =>
    ({ data }) =>
      void Object.assign(data, { money: data.money + amount, edits: data.edits + 1 })
  let edits = 0
  for (let call = 0; call < calls || Date.now() < end; call++) {
    const chosen = Array.from({ length: 1 + random.below(6) }, () => random.pick(ACCOUNTS))
    if (random.chance(0.1)) {
      let accounts
      await store.transaction(
        async (tx) => (accounts = await Promise.all(ACCOUNTS.map((path) => tx.readValues(path)))),
      )
      assert.equal(sum(accounts.map(({ data }) => data.money)), 0, 'A transaction has read half of another.')
      continue
    }
    if (random.chance(0.5)) await Promise.all(chosen.map((path) => store.edit(path, pay(0))))
    else
      await store.transaction(async (tx) => {
        for (const [i, path] of chosen.entries()) await tx.edit(path, pay(i === 0 ? 1 - chosen.length : 1))
      })
    edits += chosen.length
  }
  return edits
}

/** Four processes work in one folder. Gives what they have reported, and what the folder holds. */
export async function runProcesses(dir, length) {
  fs.mkdirSync(`${dir}/b/c`, { recursive: true })
  fs.mkdirSync(`${dir}/a`)
  for (const path of ACCOUNTS) fs.writeFileSync(`${dir}/${path}`, 'money: 0\nedits: 0\n')
  const counts = [1, 2, 3, 4].map(async (seed) => {
    const source = `console.log(await (await import('${import.meta.url}')).work(...${JSON.stringify([dir, seed, length])}))`
    return Number((await promisify(execFile)(process.execPath, ['--input-type=module', '-e', source])).stdout)
  })
  const edits = sum(await Promise.all(counts))
  const leftOver = fs.readdirSync(dir, { recursive: true }).filter((name) => name.includes('~'))
  const accounts = [...(await load(dir)).getState().files.values()].flatMap(({ data }) => data ?? [])
  const total = (field) => sum(accounts.map((data) => data[field]))
  return {
    expected: { money: 0, edits, leftOver: [] },
    found: { money: total('money'), edits: total('edits'), leftOver },
  }
}
