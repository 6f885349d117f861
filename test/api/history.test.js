import fs from 'node:fs'
import { createHistory, load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { describe, expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'
import { seeded } from '../support/random.js'

/** Every file's bytes and mode, and every folder. */
const snapshot = (dir) =>
  Object.fromEntries(
    fs
      .readdirSync(dir, { recursive: true })
      .sort()
      .map((name) => {
        const stats = fs.lstatSync(`${dir}/${name}`)
        return [
          name,
          stats.isFile() ? `${stats.mode} ${fs.readFileSync(`${dir}/${name}`, 'latin1')}` : 'other',
        ]
      }),
  )

describe.each(['a store', 'a mirror'])('on %s', (kind) => {
  async function open(files, options) {
    const dir = folder(files)
    fs.mkdirSync(`${dir}/p/empty`, { recursive: true })
    const local = await load(dir, { all: true, ...options })
    const store =
      kind === 'a store'
        ? local
        : mirrorOf((await listen(createHandler(local, { writable: true }))).url).mirror
    return { dir, store, history: createHistory(store) }
  }

  test('undo restores bytes, modes and empty folders, and removes the folders that the step made', async () => {
    const { dir, history } = await open({ 'a.md': '[b](b.md)\r\n', 'b.md': '', 'p/c.yml': 'n: 1 # c' })
    fs.chmodSync(`${dir}/p/c.yml`, 0o600)
    const before = snapshot(dir)
    await history.run('All', async (tx) => {
      await tx.move('/b.md', '/x/y/b.md', { updateLinks: true })
      await tx.remove('/p')
    })
    const after = snapshot(dir)
    await history.undo()
    expect(snapshot(dir)).toEqual(before)
    await history.redo()
    expect(snapshot(dir)).toEqual(after)
  })

  test('a step that could not be undone is refused, unless it is told to go on', async () => {
    const { dir, history } = await open({ 'a.md': 'x'.repeat(10_000_001) })
    await expect(history.run('Delete', (tx) => tx.remove('/a.md'))).rejects.toMatchObject({
      code: 'IRREVERSIBLE',
    })
    await history.run('Delete', (tx) => tx.remove('/a.md'), { withoutUndo: true })
    expect(fs.existsSync(`${dir}/a.md`)).toBe(false)
    expect(history.getState().undo).toEqual([])
  })

  test.each([1, 2, 3])(
    'among random steps and outside changes, no undo loses a byte or undoes another step (seed %i)',
    async (seed) => {
      const { dir, store, history } = await open({ 'a.yml': 'n: 0', 'p/b.yml': 'n: 0' })
      const random = seeded(seed)
      const file = () => `${random.pick(['', '/p', '/q', '/p/r'])}/${random.pick(['a', 'b'])}.yml`
      const dirName = () => random.pick(['/p', '/q', '/p/r'])
      const actions = [
        (tx, n) => tx.write(file(), `n: ${n}`, { overwrite: true }),
        (tx, n) =>
          Promise.all([file(), file()].map((path) => tx.edit(path, ({ data }) => void (data.n = n)))),
        (tx) => tx.move(file(), file(), { overwrite: true }),
        (tx) => tx.move(dirName(), dirName()),
        (tx) => tx.remove(random.chance(0.5) ? file() : dirName()),
        (tx) => tx.mkdir(dirName()),
      ]
      /** For each step that can be undone or redone: the folder as it is before that, and as it should be after. */
      const steps = { undo: [], redo: [] }
      let exact = 0
      for (let n = 1; n <= 90; n++) {
        const [before, choice] = [snapshot(dir), random.below(10)]
        if (choice === 0) {
          write(dir, { [file()]: `outside: ${n}` })
          await store.refresh()
        } else if (choice < 6) {
          await history
            .run(`${n}`, (tx) => random.pick(actions)(tx, n))
            .catch(() => expect(snapshot(dir)).toEqual(before))
          if (history.getState().undo.at(-1) !== `${n}`) continue
          steps.undo.push({ label: `${n}`, from: snapshot(dir), to: before })
          steps.redo = []
        } else {
          const [way, back] = choice < 9 ? ['undo', 'redo'] : ['redo', 'undo']
          const step = steps[way].at(-1)
          const result = await history[way]().catch(() => 'refused')
          const after = snapshot(dir)
          const isUndisturbed = step && JSON.stringify(before) === JSON.stringify(step.from)
          if (isUndisturbed) expect(after, `step ${(exact++, n)}`).toEqual(step.to)
          if (result === 'refused' || !step) {
            expect(after).toEqual(before)
            continue
          }
          expect(result.label).toBe(step.label)
          // What it replaces must be what the step had left, and so comes back with a redo.
          const lost = Object.values(before).filter(
            (one) => !Object.values(after).includes(one) && one !== 'other',
          )
          expect(Object.values(step.from)).toEqual(expect.arrayContaining(lost))
          steps[way].pop()
          if (history.getState()[back].at(-1) === step.label)
            steps[back].push({ label: step.label, from: after, to: before })
        }
      }
      expect(exact).toBeGreaterThan(3)
    },
  )
})

test('a mirror is never sent the bytes of a file that it may not read', async () => {
  const local = await load(folder({ 'a.md': '---\ndraft: [\n---\nSecret' }), {
    filter: ({ data }) => !data?.draft,
  })
  const { mirror } = mirrorOf((await listen(createHandler(local, { writable: true }))).url)
  await expect(createHistory(mirror).run('Delete', (tx) => tx.remove('/a.md'))).rejects.toMatchObject({
    code: 'IRREVERSIBLE',
  })
})

describe('track', () => {
  const BEFORE = { 'a.md': 'a', 'draft.md': '---\ndraft: true\n---\n' }

  test.each([
    ['a new file', (dir) => write(dir, { 'd/new.md': '' })],
    ['a removal', (dir) => fs.rmSync(`${dir}/a.md`)],
    ['a change to a file that had no record', (dir) => write(dir, { 'draft.md': 'Published' })],
    ['work that fails half way', (dir) => (write(dir, { 'a.md': 'b' }), Promise.reject(new Error('No')))],
  ])('takes back %s, which the store was not told of', async (_, work) => {
    const dir = folder(BEFORE)
    const before = snapshot(dir)
    const history = createHistory(await load(dir, { filter: ({ data }) => !data?.draft }))
    await history.track('Work', ['/a.md', 'a.md', '/draft.md', '/d/new.md'], () => work(dir)).catch(() => {})
    await history.undo()
    expect(snapshot(dir)).toEqual(before)
  })
})
