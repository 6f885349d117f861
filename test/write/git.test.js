import fs from 'node:fs'
import { createHistory, load, selectNode } from 'contexter-store'
import { gitOf } from 'contexter-store/git'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { repository } from '../support/git.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen, startCli } from '../support/processes.js'

const FILES = {
  'c/a.md': 'a\n',
  'c/b.md': 'b\n',
  'c/gone.md': 'gone\n',
  'c/draft.md': '---\ndraft: true\n---\n',
  'c/d/e.md': 'e\n',
}
const message = 'A change'

async function open(handlerOptions) {
  const { dir, git } = repository(FILES)
  write(dir, { 'c/a.md': 'A\n', 'c/b.md': 'B\n', 'c/new.md': 'new\n' })
  for (const name of ['gone.md', 'draft.md', 'd']) fs.rmSync(`${dir}/c/${name}`, { recursive: true })
  let store = await load(`${dir}/c`, { git: true, filter: ({ data }) => !data?.draft })
  if (handlerOptions) store = mirrorOf((await listen(createHandler(store, handlerOptions))).url).mirror
  return {
    dir,
    git,
    store,
    own: gitOf(store),
    statusOf: (path) => selectNode(store.getState(), path)?.git.status,
  }
}
const WAYS = [['a store'], ['a mirror', { writable: { git: true }, diffs: true }]]

test.each(WAYS)(
  'on %s, commit takes exactly its paths, and leaves what else is staged',
  async (_, options) => {
    const { git, own, statusOf } = await open(options)
    git('add', 'c/b.md')
    const { id } = await own.commit(['/a.md', '/new.md', '/gone.md'], {
      message,
      author: { name: 'Test', email: 'other@example.com' },
    })
    expect(statusOf('/new.md')).toBe('unchanged')
    expect(git('show', '--name-status', '--no-renames', '--format=%H %ae %s')).toBe(
      `${id} other@example.com A change\n\nM\tc/a.md\nD\tc/gone.md\nA\tc/new.md\n`,
    )
    expect(git('diff', '--cached', '--name-only')).toBe('c/b.md\n')
  },
)

test.each(WAYS)('on %s, diff gives what git prints, and all of a new file', async (_, options) => {
  const { git, own } = await open(options)
  expect(await own.diff('/a.md')).toBe(git('diff', 'HEAD', 'c/a.md'))
  expect(await own.diff('/new.md')).toContain('+++ b/c/new.md\n@@ -0,0 +1 @@\n+new\n')
})

test.each(WAYS)('on %s, restore resolves when the store shows the old files', async (_, options) => {
  const { own, statusOf } = await open(options)
  await own.restore(['/a.md', '/gone.md'])
  expect(['/a.md', '/gone.md', '/b.md'].map(statusOf)).toEqual(['unchanged', 'unchanged', 'modified'])
})

test.each(['*.md', '--all.md', ':!a.md', '[ab].md'])(
  'the name %s, and a message like an option, reach git as text',
  async (name) => {
    const { git, own, store } = await open()
    await store.write(name, 'x')
    await own.commit([name], { message: '--amend\n\n# $(kept)' })
    expect(git('show', '--name-only', '--format=%B')).toBe(`--amend\n\n# $(kept)\n\n\nc/${name}\n`)
  },
)

test.each([
  [
    'a failing hook',
    ({ dir }) =>
      fs.writeFileSync(`${dir}/.git/hooks/pre-commit`, '#!/bin/sh\necho No lint; exit 1', { mode: 0o755 }),
    'No lint',
  ],
  ['a missing identity', ({ git }) => git('config', 'user.name', ''), 'ident'],
  ['a held lock', ({ dir }) => write(dir, { '.git/index.lock': '' }), 'index.lock'],
  [
    'a merge in progress',
    ({ dir, git }) => write(dir, { '.git/MERGE_HEAD': git('rev-parse', 'HEAD') }),
    'during a merge',
  ],
])("%s gives git's reason, and changes nothing", async (_, prepare, reason) => {
  const opened = await open()
  prepare(opened)
  const look = () => opened.git('status', '--porcelain=v2', '--branch')
  const before = look()
  await expect(opened.own.commit(['/a.md', '/new.md'], { message })).rejects.toMatchObject({
    code: 'GIT',
    message: expect.stringContaining(reason),
  })
  expect(look()).toBe(before)
})

test('restoring a new file says that it has never been committed', async () => {
  const { own } = await open()
  await expect(own.restore(['/a.md', '/new.md'])).rejects.toThrow('/new.md has never been committed')
})

test('a diff that fails speaks of reading', async () => {
  await expect(gitOf(await load(folder({ 'a.md': '' }))).diff('/a.md')).rejects.toThrow('Cannot read /a.md')
})

test.each(WAYS)('on %s, a history takes a restore back', async (_, options) => {
  const { git, own, store } = await open(options)
  const [history, paths, before] = [createHistory(store), ['/a.md', '/d/e.md'], git('diff')]
  await history.track('Restore', paths, () => own.restore(paths))
  await history.undo()
  expect(git('diff')).toBe(before)
})

test.each(['/draft.md', '/d', '/', '/../c/a.md', '/.git/config', '/none.md'])(
  'a mirror gets no diff of %s',
  async (path) => {
    const { own } = await open({ diffs: true })
    await expect(own.diff(path)).rejects.toMatchObject({ code: 'FORBIDDEN' })
  },
)

test.each([
  ['diff', (own) => own.diff('/a.md')],
  ['commit', (own) => own.commit(['/a.md'], { message })],
  ['restore', (own) => own.restore(['/a.md'])],
])('writable: true allows no %s', async (_, call) => {
  await expect(call((await open({ writable: true })).own)).rejects.toMatchObject({ code: 'FORBIDDEN' })
})

test('authorize is asked about each path', async () => {
  const { own } = await open({ writable: { git: true }, authorize: (_, { path }) => path !== '/b.md' })
  await expect(own.commit(['/a.md', '/b.md'], { message })).rejects.toThrow(
    '/b.md: the server does not allow',
  )
})

test('serve --edit --files --commit saves a source file and commits it', async () => {
  const { dir, git } = repository({ 'src/a.ts': 'old' })
  const server = startCli(['serve', dir, '--port', '0', '--edit', '--files', 'src/**', '--commit'])
  await expect.poll(() => server.stdout).toContain('http')
  const { mirror } = mirrorOf(/http\S+/.exec(server.stdout)[0])
  await mirror.write('/src/a.ts', 'new', { overwrite: true })
  await gitOf(mirror).commit(['/src/a.ts'], { message })
  expect(git('show', 'HEAD:src/a.ts')).toBe('new')
})
