import nodeFs from 'node:fs'
import { load, selectNode, selectWarnings } from 'contexter-store'
import { describe, expect, onTestFinished, test } from 'vitest'
import { diskView } from '../ingest/diskView.js'
import { DISKS } from '../support/disks.js'
import { treeOf } from '../support/edits.js'
import { fixture, folder, many, write } from '../support/folders.js'
import { prelude, start } from '../support/processes.js'
import { everyKind, FILES, stopping } from '../support/stopping.js'

const SLOW = { timeout: 600_000 }
const warningsOf = (store) => selectWarnings(store.getState()).filter(({ code }) => code === 'JOURNAL')
const textOf = (dir, name) => nodeFs.readFileSync(`${dir}/${name}`, 'utf8')

/** A lock that was left empty counts as abandoned only after two seconds. */
function ageLocks(dir, fs) {
  for (const name of Object.keys(treeOf(dir, fs)))
    if (/\.lock2?$/.test(name)) fs.utimesSync(`${dir}/${name}`, new Date(1000), new Date(1000))
}

/** Opens the folder and runs the work, until the disk stops. Says whether it did. */
async function runUntil({ fs, dir }, isDue, work = () => {}) {
  const stopped = stopping(fs, isDue, () => ageLocks(dir, fs))
  await load(dir, { fs: stopped })
    .then(work)
    .catch((error) => stopped.hasStopped || Promise.reject(error))
  return stopped.hasStopped
}

async function bothTrees(makeDisk) {
  const { fs, dir, options } = makeDisk(FILES)
  const old = treeOf(dir, fs)
  await (await load(dir, options)).transaction(everyKind)
  return [old, treeOf(dir, fs)]
}

describe.each(DISKS)('on %s', (diskName, makeDisk) => {
  test(
    'a transaction that stops at any system call leaves the folder wholly old or wholly new',
    SLOW,
    async () => {
      const [trees, seen] = [await bothTrees(makeDisk), new Set()]
      for (let at = 1, hasStopped = true; hasStopped; at++) {
        const disk = makeDisk(FILES)
        hasStopped = await runUntil(
          disk,
          (count) => count === at,
          (store) => store.transaction(everyKind),
        )
        const store = await load(disk.dir, disk.options)
        const tree = treeOf(disk.dir, disk.fs)
        const isNew = !tree['b.yml']
        expect(tree, `stopped at call ${at}`).toEqual(trees[Number(isNew)])
        expect(diskView(store.getState())).toEqual(diskView((await load(disk.dir, disk.options)).getState()))
        expect(warningsOf(store)).toEqual([])
        if (hasStopped) seen.add(isNew)
      }
      expect([...seen]).toEqual([false, true])
    },
  )

  test('so does its recovery, when that stops at any system call too', SLOW, async () => {
    const trees = await bothTrees(makeDisk)
    // Between two renames, a transaction only makes files of its own, or removes them.
    const atRename =
      (at, renames = 0) =>
      (_count, name) =>
        name === 'renameSync' && ++renames === at
    // Every pair of stops is tried on the fastest disk.
    for (let at = 1; ; at += diskName === 'memfs' ? 1 : 6) {
      for (let again = 1, hasStopped = true; hasStopped; again++) {
        const disk = makeDisk(FILES)
        if (!(await runUntil(disk, atRename(at), (store) => store.transaction(everyKind))))
          return expect(at).toBeGreaterThan(15)
        hasStopped = await runUntil(disk, (count) => count === again)
        await load(disk.dir, disk.options)
        const tree = treeOf(disk.dir, disk.fs)
        expect(tree, `stopped at rename ${at}, and at call ${again}`).toEqual(trees[Number(!tree['b.yml'])])
      }
    }
  })
})

const STOPPING = new URL('../support/stopping.js', import.meta.url).href

/** Starts a process that sends itself the signal when `isDue`, which is source text, holds. */
function startTransaction(dir, isDue, signal, work = 'everyKind') {
  const source = `${prelude(dir)}
    import { everyKind, stopping } from '${STOPPING}'
    const isDue = (count, name, args) => (${isDue}) && (fs.writeSync(1, 'due'), process.kill(process.pid, '${signal}'), false)
    await (await load(dir, { fs: stopping(fs, isDue) })).transaction(${work})`
  const running = start(process.execPath, ['--input-type=module', '-e', source])
  onTestFinished(() => running.child.kill('SIGKILL'))
  return running
}

const onto = (name) => `name === 'renameSync' && args[1].endsWith('/${name}')`

test(
  'a process that is killed at any system call leaves the folder wholly old or wholly new',
  SLOW,
  async () => {
    const trees = await bothTrees(DISKS[0][1])
    for (let at = 1, status = null; status === null; at++) {
      const dir = folder(FILES)
      ;({ status } = await startTransaction(dir, `count === ${at}`, 'SIGKILL').done)
      ageLocks(dir, nodeFs)
      await load(dir)
      expect(treeOf(dir), `killed at call ${at}`).toEqual(
        trees[status === null ? Number(!treeOf(dir)['b.yml']) : 1],
      )
    }
  },
)

describe('after a conversion of 40 files is killed half way', () => {
  const TABLES = many(40, (i) => [`${i}.yml`, `n: ${i}\n`])
  const CONVERT = `async (tx) => {
    for (let n = 0; n < 40; n++) await tx.remove(n + '.yml').then(() => tx.write(n + '.json', { data: { n } }))
  }`
  const names = (dir) => nodeFs.readdirSync(dir).sort()

  async function killed(dir = folder(TABLES)) {
    await startTransaction(dir, onto('20.json'), 'SIGKILL', CONVERT).done
    return dir
  }

  test('the next store to open the folder shows the old files', async () => {
    const store = await load(await killed())
    expect([...store.getState().files.values()].flatMap(({ data }) => data?.n ?? [])).toHaveLength(40)
    expect(selectNode(store.getState(), '20.yml').data).toEqual({ n: 20 })
  })

  test('a store that was open before recovers at its next write', async () => {
    const dir = folder(TABLES)
    const store = await load(dir)
    await killed(dir)
    await store.edit('3.yml', ({ data }) => void (data.n = 300))
    expect(names(dir)).toEqual(Object.keys(TABLES).sort())
  })

  test('a store whose root lies above the folder recovers it too', async () => {
    const top = folder(many(40, (i) => [`sub/${i}.yml`, `n: ${i}\n`]))
    await killed(`${top}/sub`)
    await load(top)
    expect(names(`${top}/sub`)).toEqual(Object.keys(TABLES).sort())
  })

  test('a store whose root lies below the folder warns', async () => {
    const top = folder(many(40, (i) => [`sub/${i}.yml`, `n: ${i}\n`]))
    await startTransaction(top, onto('20.json'), 'SIGKILL', CONVERT.replaceAll("n + '", "'sub/' + n + '"))
      .done
    expect(warningsOf(await load(`${top}/sub`))).toMatchObject([
      { message: expect.stringContaining('above the root') },
    ])
  })

  test('it is finished if a converted file has been edited since', async () => {
    const dir = await killed()
    write(dir, { '3.json': '"mine"' })
    await load(dir)
    expect(names(dir)).toEqual(Object.keys(many(40, (i) => [`${i}.json`])).sort())
    expect(textOf(dir, '3.json')).toBe('"mine"')
  })

  test('files of both halves that were edited since stay, and a warning says so', async () => {
    const dir = await killed()
    write(dir, { '3.yml': 'mine', '30.yml': 'mine too' })
    const warnings = warningsOf(await load(dir))
    expect(textOf(dir, '3.yml')).toBe('mine')
    expect(textOf(dir, '30.yml')).toBe('mine too')
    const backup = /is in (\S+)\.$/.exec(warnings.find(({ path }) => path === '/3.yml').message)[1]
    expect(textOf(dir, backup)).toBe('n: 3\n')
  })

  test('on a read-only disk, every backup stays, and a warning says so', async () => {
    const dir = await killed()
    const before = treeOf(dir)
    const refuse = () => {
      throw Object.assign(new Error('read-only file system'), { code: 'EROFS' })
    }
    const warnings = warningsOf(await load(dir, { fs: stopping(nodeFs, () => true, refuse) }))
    expect(treeOf(dir)).toEqual(before)
    expect(warnings[0].message).toMatch(/stopped half way, and cannot be undone/)
    expect(warnings.map(({ path }) => path)).toContain('/20.yml')
  })

  test('a copy of the folder is not recovered, and a warning says why', async () => {
    const copy = folder()
    nodeFs.cpSync(await killed(), copy, { recursive: true, filter: (file) => !file.endsWith('.lock') })
    const before = treeOf(copy)
    const store = await load(copy)
    expect(treeOf(copy)).toEqual(before)
    expect(warningsOf(store).map(({ message }) => message)).toEqual([
      expect.stringContaining('made in another folder'),
    ])
  })

  test.each([
    ['cut off', (text) => text.slice(0, 200), 'it is damaged'],
    ['changed', (text) => text.replace('"/3.yml"', '"/4.yml"'), 'it is damaged'],
    ['of a later version', (text) => text.replace('"version":1', '"version":2'), 'a newer version'],
  ])('a journal that is %s is not replayed, and a warning says why', async (_name, change, cause) => {
    const dir = await killed()
    const journal = Object.keys(treeOf(dir)).find((name) => name.includes('~journal/'))
    write(dir, { [journal]: change(textOf(dir, journal)) })
    const before = Object.keys(treeOf(dir)).filter((name) => !name.endsWith('.lock'))
    const store = await load(dir)
    expect(Object.keys(treeOf(dir))).toEqual(before)
    expect(warningsOf(store).map(({ message }) => message)).toEqual([expect.stringContaining(cause)])
  })
})

test("a living process's transaction is left alone", async () => {
  const [, wanted] = await bothTrees(DISKS[0][1])
  const dir = folder(FILES)
  const running = startTransaction(dir, onto('taken.md'), 'SIGSTOP')
  await expect.poll(() => running.stdout).toBe('due')
  const halfway = treeOf(dir)
  await load(dir)
  expect(treeOf(dir)).toEqual(halfway)
  running.child.kill('SIGCONT')
  expect((await running.done).stderr).toBe('')
  expect(treeOf(dir)).toEqual(wanted)
})

test('a journal of format version 1 is replayed', async () => {
  const dir = folder(JSON.parse(fixture('journal-1.json')))
  nodeFs.mkdirSync(`${dir}/old`)
  // The folders' identity when the fixture was made.
  const statSync = (...args) => Object.assign(nodeFs.statSync(...args), { ino: 1, birthtimeMs: 1 })
  await load(dir, { fs: { ...nodeFs, statSync } })
  expect(treeOf(dir)).toEqual(treeOf(folder(FILES)))
})
