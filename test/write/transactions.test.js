import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { fromFiles, load, selectNode } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { EDITORS, treeOf } from '../support/edits.js'
import { folder, live, many, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

const FILES = {
  'a.yml': 'n: 1 # one\r\n',
  'b.json': '{"n": 2}',
  'guide/x y.md': '# X\n',
  'guide/deep/"q".md': 'q',
  'old/gone.md': 'gone\n',
  'taken.md': 'taken\n',
}
const increase = ({ data }) => void data.n++

async function everyKind(tx) {
  await tx.edit('/a.yml', increase)
  await tx.write('/new/er/c.md', 'C\n')
  await tx.move('/guide', '/docs/manual')
  await tx.edit('/docs/manual/x y.md', (file) => void (file.content += 'More\n'))
  await tx.remove('/old')
  await tx.move('/new/er/c.md', '/taken.md', { overwrite: true })
  await tx.write('/b.json', { data: { n: 3 } }, { overwrite: true })
}

describe.each(EDITORS)('a transaction %s', (_name, reach) => {
  async function open(files = FILES, options) {
    const dir = folder(files)
    const { store } = await live(dir, options)
    const editor = await reach(store)
    await editor.ready
    return { dir, store, editor, before: treeOf(dir) }
  }

  test('sees its own steps, leaves the disk alone until its end, and is one commit', async () => {
    const { dir, store, editor, before } = await open()
    editor.setUi('/guide/x y.md', { open: true })
    const commits = []
    store.subscribe((state, previous) => state.files !== previous.files && commits.push(state))
    const changes = await editor.transaction(async (tx) => {
      await everyKind(tx)
      expect((await tx.read('/taken.md')).text).toBe('C\n')
      expect((await tx.readValues('/a.yml')).data).toEqual({ n: 2 })
      await expect(tx.read('/guide/x y.md')).rejects.toHaveProperty('code')
      expect(treeOf(dir)).toEqual(before)
    })
    expect(changes.map(({ type, path, to }) => [type, path, to].join(' ').trim())).toEqual([
      'edit /a.yml',
      'write /new/er/c.md',
      'move /guide /docs/manual',
      'edit /docs/manual/x y.md',
      'remove /old',
      'move /new/er/c.md /taken.md',
      'write /b.json',
    ])
    expect(changes[0].diff).toBe(
      'diff --git a/a.yml b/a.yml\n--- a/a.yml\n+++ b/a.yml\n@@ -1,1 +1,1 @@\n-n: 1 # one\r\n+n: 2 # one\r\n',
    )
    expect(commits.length).toBe(1)
    expect(selectNode(editor.getState(), '/docs/manual/x y.md')).toMatchObject({
      content: '# X\nMore\n',
      ui: { open: true },
    })
    expect(fs.readdirSync(dir).sort()).toEqual(['a.yml', 'b.json', 'docs', 'new', 'taken.md'])
  })

  test('a dry run changes nothing, and git applies its diff to the same result', async () => {
    const [dry, real] = [await open(), await open()]
    const work = async (tx) => {
      await tx.edit('/a.yml', increase)
      await tx.write('/new/c.md', 'no line end')
      await tx.write('/empty.md', '')
      await tx.move('/guide', '/docs/manual')
      await tx.edit('/docs/manual/x y.md', (file) => void (file.content += 'More\n'))
      await tx.remove('/old')
    }
    const changes = await dry.editor.transaction(work, { dryRun: true })
    expect(treeOf(dry.dir)).toEqual(dry.before)
    expect(await real.editor.transaction(work)).toEqual(changes)
    execFileSync('git', ['apply'], {
      cwd: dry.dir,
      input: changes.map(({ diff }) => diff).join(''),
      stdio: 'pipe',
    })
    expect(treeOf(dry.dir)).toEqual(treeOf(real.dir))
  })

  test('one file of many that fails leaves all as they were', async () => {
    const files = many(60, (i) => [`${i}.yml`, `n: ${i}\n`])
    const { dir, editor, before } = await open(files, {
      schemas: { '*.yml': z.object({ n: z.number().max(59) }) },
    })
    const all = (tx) => Promise.all(Object.keys(files).map((path) => tx.edit(path, increase)))
    await expect(editor.transaction(all)).rejects.toMatchObject({ code: 'SCHEMA', path: '/59.yml' })
    const forgotten = (tx) => void all(tx).catch(() => {})
    await expect(editor.transaction(forgotten)).rejects.toMatchObject({ code: 'SCHEMA' })
    const error = new Error('mine')
    await expect(
      editor.transaction((tx) => tx.remove('0.yml').then(() => Promise.reject(error))),
    ).rejects.toBe(error)
    expect(treeOf(dir)).toEqual(before)
  })

  test('runs again when a file that it read has changed, unless "replaces" forbids it', async () => {
    const { dir, editor } = await open()
    let runs = 0
    await editor.transaction(async (tx) => {
      const { data } = await tx.readValues('/b.json')
      await tx.edit('/a.yml', (file) => void (file.data.n = data.n))
      if (runs++ === 0) write(dir, { 'b.json': '{"n": 9}' })
    })
    expect(runs).toBe(2)
    expect(fs.readFileSync(`${dir}/a.yml`, 'utf8')).toBe('n: 9 # one\r\n')

    const { version } = await editor.read('/b.json')
    const before = treeOf(dir)
    const stale = editor.transaction(async (tx) => {
      await tx.edit('/a.yml', increase)
      await tx.edit('/b.json', increase, { replaces: version })
      write(dir, { 'b.json': '{"n": 0}' })
    })
    await expect(stale).rejects.toMatchObject({ code: 'CONFLICT', path: '/b.json' })
    expect(treeOf(dir)['a.yml']).toEqual(before['a.yml'])
  })

  test('two over the same files, in opposite order, both land, also from two stores', async () => {
    const { dir, editor } = await open()
    const other = await reach(await load(dir))
    let arrive
    const both = new Promise(
      (resolve) =>
        (arrive = (
          (count) => () =>
            ++count === 2 && resolve()
        )(0)),
    )
    const cross = (store, first, second) =>
      store.transaction(async (tx) => {
        await tx.edit(first, increase)
        await (arrive(), both)
        await tx.edit(second, increase)
      })
    await Promise.all([
      cross(editor, 'a.yml', 'b.json'),
      cross(editor, 'b.json', 'a.yml'),
      cross(other, 'b.json', 'a.yml'),
    ])
    expect((await editor.readValues('a.yml')).data).toEqual({ n: 4 })
    expect((await editor.readValues('b.json')).data).toEqual({ n: 5 })
  })

  test('is of no use after its end, and a wrong option is an error', async () => {
    const { editor } = await open()
    let kept
    expect(await editor.transaction((tx) => (kept = tx))).toEqual([])
    await expect(kept.remove('a.yml')).rejects.toThrow('its transaction has ended')
    await expect(editor.transaction(everyKind, { dryrun: true })).rejects.toThrow('dryrun')
  })

  test('a file written where a symlink was removed does not reach its target', async () => {
    const { dir, store, editor } = await open()
    fs.symlinkSync('taken.md', `${dir}/link.md`)
    await store.refresh()
    await editor.transaction(async (tx) => {
      await tx.remove('/link.md')
      await tx.write('/link.md', 'own', { mode: 0o600 })
    })
    expect(treeOf(dir)).toMatchObject({
      'link.md': '100600 own',
      'taken.md': expect.stringContaining('taken'),
    })
  })

  test('values are read as they are written, and a schema is given as JSON Schema', async () => {
    const schemas = { '*.yml': z.object({ n: z.coerce.string(), on: z.coerce.date().optional() }) }
    const { editor } = await open(FILES, { schemas })
    expect(await editor.readValues('a.yml')).toEqual({
      data: { n: 1 },
      version: (await editor.read('a.yml')).version,
    })
    expect((await editor.schemaOf('new.yml')).properties.on).toEqual({ type: 'string', format: 'date' })
    expect(await editor.schemaOf('b.json')).toBeUndefined()
  })
})

test.each([
  [
    'once',
    (count, at) => count === at,
    ['openSync', 'writeFileSync', 'renameSync', 'unlinkSync', 'mkdirSync', 'linkSync'],
  ],
  ['from then on, as on a full disk', (count, at) => count >= at, ['writeFileSync', 'mkdirSync']],
])('a failure at each system call, %s, leaves every file as it was', async (_name, fails, calls) => {
  let failures = 0
  for (let at = 1; ; at++) {
    const dir = folder(FILES)
    fs.chmodSync(`${dir}/old/gone.md`, 0o600)
    fs.symlinkSync('../taken.md', `${dir}/old/link.md`)
    const before = treeOf(dir)
    let count = 0
    const failing = { ...fs }
    for (const name of calls)
      failing[name] = (...args) => {
        const isExempt =
          (name === 'openSync' && args[1] === 'r') || (name === 'unlinkSync' && args[0].endsWith('.lock'))
        if (!isExempt && fails(++count, at))
          throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' })
        return fs[name](...args)
      }
    const store = await load(dir, { fs: failing })
    const error = await store.transaction(everyKind).then(
      () => undefined,
      (thrown) => thrown,
    )
    if (count < at) break
    if (!error) continue
    failures++
    expect(at).toEqual(at)
    expect(error.code).toBe('ENOSPC')
    expect(treeOf(dir)).toEqual(before)
    expect(selectNode(store.getState(), '/a.yml').data).toEqual({ n: 1 })
  }
  expect(failures).toBeGreaterThan(5)
})

describe('a mirror', () => {
  const SITE = {
    'a.md': '[b](d/b.md)',
    'draft.md': '---\ndraft: true\n---\n[b](d/b.md)',
    'd/b.md': '[a](../a.md)',
    'd/hidden.md': '---\ndraft: true\n---\n[a](../a.md)',
  }
  async function serve(authorize) {
    const dir = folder(SITE)
    const { store } = await live(dir, { filter: ({ data }) => !data?.draft })
    const { url } = await listen(createHandler(store, { writable: true, authorize }))
    return { dir, before: treeOf(dir), ...mirrorOf(url) }
  }

  test('is asked about each change once, and one refusal stops all', async () => {
    const asked = []
    const { dir, before, mirror } = await serve(
      (_request, change) => asked.push(change) && change.path !== '/a.md',
    )
    await expect(mirror.move('/d/b.md', '/b.md', { updateLinks: true })).rejects.toMatchObject({
      code: 'FORBIDDEN',
    })
    expect(asked).toEqual([
      { type: 'move', path: '/d/b.md', to: '/b.md' },
      { type: 'edit', path: '/a.md' },
    ])
    const swallowing = (tx) => tx.move('/d/b.md', '/b.md', { updateLinks: true }).catch(() => {})
    await expect(mirror.transaction(swallowing)).rejects.toMatchObject({ code: 'FORBIDDEN' })
    expect(treeOf(dir)).toEqual(before)
  })

  test('never reads, rewrites or hears of a draft, even one that an earlier step has moved', async () => {
    const { dir, before, mirror } = await serve()
    const changes = await mirror.transaction(async (tx) => {
      await tx.move('/d', '/e/f', { updateLinks: true })
      for (const call of [
        tx.read('/e/f/hidden.md'),
        tx.remove('/e/f/hidden.md'),
        tx.move('/a.md', '/e/f/hidden.md', { overwrite: true }),
      ].map((one) => one.catch(({ code }) => code)))
        expect(await call).toBe('FORBIDDEN')
    })
    expect(JSON.stringify(changes)).not.toMatch(/hidden|draft/)
    expect(treeOf(dir)).toMatchObject({
      'a.md': expect.stringContaining('(e/f/b.md)'),
      'draft.md': before['draft.md'],
      'e/f/hidden.md': before['d/hidden.md'],
    })
  })
})

test('a transaction that keeps changing its own file through the store is told to use tx', async () => {
  // The pauses between the tries would add up to three seconds.
  const { random } = Math
  onTestFinished(() => void (Math.random = random))
  Math.random = () => random() / 100
  const store = await fromFiles({ 'a.json': '{"n": 0}' })
  const mixed = store.transaction(async (tx) => {
    await tx.read('/a.json')
    await store.edit('/a.json', increase)
  })
  await expect(mixed).rejects.toThrow('use tx, not the store')
})
