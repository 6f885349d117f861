import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { load, selectCollection, selectFiles, selectGit, selectNode, selectWarnings } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { barrier, folder, live } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

function repository(files) {
  const dir = folder(files)
  const git = (line, day = 1) => {
    const date = `2024-01-0${day}T00:00:00Z`
    const env = {
      ...process.env,
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_DATE: date,
      GIT_CONFIG_GLOBAL: '/dev/null',
    }
    return execFileSync('sh', ['-c', line], { cwd: dir, env, stdio: 'pipe' })
  }
  git(
    'git init -qb main && git config user.name test && git config user.email test@example.com && git add -A && git commit -qm one',
  )
  return { dir, git }
}
const day = (n) => `2024-01-0${n}T00:00:00.000Z`
const statuses = (store) =>
  Object.fromEntries(
    selectFiles(store.getState(), 'datafile').map(({ path, git }) => [path.base, git.status]),
  )

test.each(['a subfolder', 'a worktree'])(
  'it follows edits, adds, commits and checkouts in %s',
  async (where) => {
    const { dir, git: atTop } = repository({
      'c/a b.json': '1',
      'c/é.json': '2',
      'c/gone.json': '3',
      'other.json': '4',
    })
    const top = where === 'a worktree' ? `${folder()}/tree` : dir
    if (top !== dir) atTop(`git worktree add -qb side ${top}`)
    const git = (line, n) => atTop(`cd ${top} && ${line}`, n)
    const { store, node, events } = await live(`${top}/c`, { git: true })
    const { mirror } = mirrorOf((await listen(createHandler(store))).url, { lazy: true })
    const shows = async (changed) => {
      for (const one of [store, mirror])
        await expect
          .poll(() => statuses(one))
          .toEqual({ 'a b.json': 'unchanged', 'é.json': 'unchanged', ...changed })
    }
    const untouched = node('é.json')
    expect(untouched.git).toEqual({ status: 'unchanged', created: day(1), updated: day(1) })

    git('echo 5 > "c/a b.json"; echo 6 > c/new.json; rm c/gone.json other.json')
    await shows({ 'a b.json': 'modified', 'new.json': 'untracked' })
    await expect.poll(() => selectGit(mirror.getState()).removed).toEqual(['/gone.json'])
    events.length = 0
    for (const place of ['.', 'c']) {
      git(`echo new.json > ${place}/.gitignore`)
      await shows({ 'a b.json': 'modified', 'new.json': 'ignored' })
      git(`rm ${place}/.gitignore`)
      await shows({ 'a b.json': 'modified', 'new.json': 'untracked' })
    }
    git('git add -A')
    await shows({ 'a b.json': 'modified', 'new.json': 'added' })
    git('git commit -qm two', 2)
    await shows({ 'new.json': 'unchanged' })
    expect([node('a b.json').git.updated, node('é.json') === untouched, events]).toEqual([day(2), true, []])

    git(
      'git checkout -qb rival HEAD~ && echo 7 > "c/a b.json" && git commit -qam three && (git merge -q @{-1} || true)',
      3,
    )
    await expect
      .poll(() => [node('a b.json').git.status, selectGit(store.getState()).branch])
      .toEqual(['conflicted', 'rival'])
  },
)

test('dates follow renames, also of the root, and collections sort by them', async () => {
  const { dir, git } = repository({ 'old/z.md': 'The first page' })
  git('echo Second > old/a.md && git add -A && git commit -qm two', 2)
  git('git mv old new && git mv new/z.md new/y.md && git commit -qm three', 3)
  const state = (
    await load(`${dir}/new`, { git: true, collections: { all: { pattern: '*', sortBy: 'git.created' } } })
  ).getState()
  expect(
    selectCollection(state, 'all').map(({ path, git }) => [path.base, git.created, git.updated]),
  ).toEqual([
    ['y.md', day(1), day(3)],
    ['a.md', day(2), day(3)],
  ])
})

test('a merge dates the files that it changes itself, and no others', async () => {
  const { dir, git } = repository({ 'both.md': '1', 'side.md': '1', 'old.md': 'a\nb\nc\nd\ne\n' })
  git('git checkout -qb side && echo 2 | tee both.md side.md >> old.md && git commit -qam side', 2)
  git('git checkout -q main && echo 3 > both.md && git mv old.md new.md && git commit -qam main', 3)
  git('git merge side; echo 4 | tee both.md > added.md && git add -A && git commit -qm merge', 4)
  const files = selectFiles((await load(dir, { git: true })).getState(), 'page')
  expect(files.map(({ path, git }) => [path.base, git.created, git.updated])).toEqual([
    ['added.md', day(4), day(4)],
    ['both.md', day(1), day(4)],
    ['new.md', day(1), day(4)],
    ['side.md', day(1), day(2)],
  ])
})

test('an idle store runs nothing, leaves the index alone, and starts no fsmonitor', async () => {
  const { dir, git } = repository({ 'c/a.json': '1' })
  const bin = folder({
    git: `#!/bin/sh\necho "$@" >> "$0.log"\nexec ${git('command -v git').toString().trim()} "$@"`,
  })
  fs.chmodSync(`${bin}/git`, 0o755)
  git(`git config core.fsmonitor "touch ${dir}/ran;" && touch -d 2001-01-01 c/a.json`)
  vi.stubEnv('PATH', `${bin}:${process.env.PATH}`)
  onTestFinished(() => vi.unstubAllEnvs())
  const index = fs.readFileSync(`${dir}/.git/index`)
  await live(`${dir}/c`, { git: true })
  const other = folder()
  const idle = await live(other)
  for (let i = 0; i < 20; i++) await barrier(idle, other)
  expect(fs.readFileSync(`${bin}/git.log`, 'utf8').match(/ (?:rev-parse|status|log) /g)).toEqual([
    ' rev-parse ',
    ' status ',
    ' log ',
  ])
  expect([fs.existsSync(`${dir}/ran`), fs.readFileSync(`${dir}/.git/index`)]).toEqual([false, index])
})

test('a shallow clone, no repository and no git are one warning each, and the files load', async () => {
  const { dir, git } = repository({ 'a.json': '1' })
  const shallow = folder()
  git(`git commit -qm two --allow-empty && git clone -q --depth 1 file://${dir} ${shallow}`)
  const outcome = async (root) => {
    const state = (await load(root, { git: true })).getState()
    return [selectNode(state, 'a.json').git, ...selectWarnings(state).map(({ message }) => message)]
  }
  expect(await outcome(shallow)).toEqual([{ status: 'unchanged' }, expect.stringContaining('--unshallow')])
  expect(await outcome(folder({ 'a.json': '1' }))).toEqual([
    undefined,
    expect.stringContaining('no git repository'),
  ])
  vi.stubEnv('PATH', folder())
  onTestFinished(() => vi.unstubAllEnvs())
  expect(await outcome(dir)).toEqual([undefined, expect.stringContaining('not installed')])
})
