import assert from 'node:assert'
import { createServer } from 'node:http'
import { load, selectNode } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { createHandler } from 'contexter-store/server'
import { memfs } from 'memfs'
import { parse } from 'yaml'
import { seeded } from '../support/random.js'
import { FORMATS, MARKS, randomValues } from './randomFiles.js'

const isMap = (value) => value?.constructor === Object
const isContainer = (value) => isMap(value) || Array.isArray(value)
const valueAt = (data, keys) => keys.reduce((one, key) => one[key], data)

/** The keys of every value below the root. */
const pathsIn = (value, keys = []) =>
  isContainer(value)
    ? Object.keys(value).flatMap((name) => {
        const at = [...keys, Array.isArray(value) ? Number(name) : name]
        return [at, ...pathsIn(value[name], at)]
      })
    : []

/** Text to us, and something else in YAML 1.1; and their quoted twins. */
const SPELLINGS = { no: ['no', '"no"'], '2024-01-01': ['2024-01-01', '"2024-01-01"'] }

/** Moves, copies, nests or renames one value, and may change a part of it. Nothing is deleted. */
export function randomMigration({ pick, chance }, data, isList) {
  const paths = pathsIn(data)
  const from = pick(paths)
  const [holder, key] = [from.slice(0, -1), from.at(-1)]
  const isOutside = (keys) => !from.every((one, i) => keys[i] === one)
  const to = pick([[], ...paths].filter((keys) => isOutside(keys) && isContainer(valueAt(data, keys))))
  const leaf =
    chance(0.6) &&
    pick(pathsIn(valueAt(data, from)).filter((keys) => !isContainer(valueAt(data, [...from, ...keys]))))
  const kind = pick([
    'move',
    'move',
    'copy',
    'nest',
    typeof key === 'string' ? 'rename' : 'nest',
    ...(isList ? [] : ['wrap']),
  ])
  const isSpread = chance(0.4)

  const changed = (value, keys) => {
    if (!keys) return isSpread && isMap(value) ? { ...value } : value
    if (keys.length === 0) return 'changed'
    const own = isSpread || kind === 'copy' ? (isMap(value) ? { ...value } : [...value]) : value
    own[keys[0]] = changed(value[keys[0]], keys.slice(1))
    return own
  }
  function apply(file) {
    const [source, target] = [valueAt(file.data, holder), valueAt(file.data, to)]
    const value = changed(source[key], leaf)
    if (kind === 'nest' || kind === 'wrap') source[key] = kind === 'nest' ? { inner: value } : value
    if (kind === 'wrap') file.data = { outer: file.data }
    if (kind === 'nest' || kind === 'wrap') return
    if (kind !== 'copy') void (Array.isArray(source) ? source.splice(key, 1) : delete source[key])
    if (kind === 'rename') source.renamed = value
    else if (Array.isArray(target)) target.push(value)
    else target.arrived = value
  }
  return { apply, story: `${kind} ${from} to ${to}, changing ${leaf}${isSpread ? ', by spreading' : ''}` }
}

/** Checks one migration of a text. Gives false if it was refused. */
export async function checkMigration(store, name, text, { apply, story }, read) {
  const failure = await store.edit(name, apply).catch((error) => error)
  const result = read()
  const report = `${name}: ${story}\n${text}\n=== became\n${result}\n=== ${failure.message ?? JSON.stringify(failure.warnings)}`
  if (failure instanceof Error) {
    assert(failure.code === 'UNWRITABLE' && result === text, `${report}\n${failure.stack}`)
    if (process.env.SHOW_REFUSALS) console.log(report)
    return false
  }
  const told = result + (failure.warnings ?? []).map(({ message }) => message).join('\n')
  for (const comment of text.match(/\bc\d+\b/g) ?? [])
    assert(told.includes(comment), `${comment} is lost. ${report}`)
  if (process.env.SHOW_WARNINGS && failure.warnings) console.log(report)
  if (name.endsWith('.yml')) {
    // The same recipe on what a reader of YAML 1.1 saw before gives what it sees now.
    const old = { data: parse(text, { version: '1.1' }) }
    apply(old)
    assert.deepStrictEqual(parse(result, { version: '1.1' }), old.data, report)
  }
  return { warned: Boolean(failure.warnings) }
}

/** Migrates random files, every other one through a mirror, and throws at the first that is harmed. */
export async function runMigrations(ext, seed, cases) {
  const [name, file] = [`a.${ext}`, `/root/a.${ext}`]
  const { fs } = memfs({ [file]: '' })
  const store = await load('/root', { fs })
  const server = createServer(createHandler(store, { writable: true }))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const mirror = connect(`http://127.0.0.1:${server.address().port}`)
  const format = FORMATS[ext]
  const counts = { cases, refusals: 0, warnings: 0 }
  try {
    for (let n = 0; n < cases; n++) {
      const random = seeded(seed * 1e6 + n)
      const values = randomValues(random, format)
      const written = format.isList ? [values.root(), values.root()] : values.root()
      let text = format.print(random, (_keys, own) => own, written).replace(MARKS, '')
      if (ext === 'yml') {
        const [no, date] = Object.values(SPELLINGS).map(random.pick)
        text = text.replace(/(?<=: |- )["']?Oslo["']?(?!["']?:)/g, no).replace(/"2024-01-01"(?!:)/g, date)
      }
      fs.writeFileSync(file, text)
      await store.refresh()
      const { data } = selectNode(store.getState(), name)
      const migration = randomMigration(random, data, format.isList)
      migration.story = `seed ${seed}, case ${n}: ${migration.story}`
      const result = await checkMigration(n % 2 ? mirror : store, name, text, migration, () =>
        fs.readFileSync(file, 'utf8'),
      )
      counts.refusals += Number(!result)
      counts.warnings += Number(result && result.warned)
      if (!result) continue
      const expected = { data: JSON.parse(JSON.stringify(data)) }
      migration.apply(expected)
      assert.deepStrictEqual(selectNode(store.getState(), name).data, expected.data, migration.story)
    }
  } finally {
    await mirror.close()
    server.close().closeAllConnections()
  }
  return counts
}
