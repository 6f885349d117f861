import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { load, selectCollection, selectFiles, selectGit, selectNode, selectWarnings } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { barrier, folder, live, many, write } from '../support/folders.js'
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
    expect(node('a b.json').git.updated).toEqual(day(2))
    expect(node('é.json') === untouched).toBe(true)
    expect(events).toEqual([])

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
  expect(fs.existsSync(`${dir}/ran`)).toBe(false)
  expect(fs.readFileSync(`${dir}/.git/index`)).toEqual(index)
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

const TEXT = (n) =>
  `${JSON.stringify(
    Array.from({ length: 40 }, (_, i) => `line ${n} ${i}`),
    null,
    1,
  )}\n`
const gitOf = (store, path) => selectNode(store.getState(), path).git

test.each([
  ['blob:none', { created: day(1), updated: day(2) }, { updated: day(3) }],
  ['tree:0', {}, {}],
])('a partial clone (%s) fetches nothing, and has its status', async (filter, plain, renamed) => {
  const { dir, git } = repository({ 'c/a.json': '1', 'c/old.json': TEXT(0) })
  git('echo 2 > c/a.json && git commit -qam two', 2)
  git('git mv c/old.json c/new.json && echo >> c/new.json && git commit -qam three', 3)
  const clone = `${folder()}/clone`
  git(`git config uploadpack.allowFilter true && git clone -q --filter=${filter} file://${dir} ${clone}`)
  fs.writeFileSync(`${clone}/c/a.json`, '3')
  const packs = fs.readdirSync(`${clone}/.git/objects/pack`)
  const store = await load(`${clone}/c`, { git: true })
  expect(fs.readdirSync(`${clone}/.git/objects/pack`)).toEqual(packs)
  expect(gitOf(store, 'a.json')).toEqual({ status: 'modified', ...plain })
  expect(gitOf(store, 'new.json')).toEqual({ status: 'unchanged', ...renamed })
  expect(selectWarnings(store.getState()).map(({ message }) => message)).toEqual([
    expect.stringContaining('partial clone'),
  ])
})

test('a file behind a symlinked folder has its real status, in the root or outside it', async () => {
  const { dir, git } = repository({ 'c/real/a.json': '1', 'shared/b.json': '1', 'shared/same.json': '1' })
  const other = repository({ 'c.json': '1' })
  git(
    `ln -s real c/in && ln -s ../shared c/out && ln -s ${other.dir} c/far && git add -A && git commit -qm links`,
    2,
  )
  git(`echo 2 | tee c/real/a.json shared/b.json ${other.dir}/c.json`)
  const store = await load(`${dir}/c`, { git: true })
  expect(
    ['in/a.json', 'out/b.json', 'far/c.json', 'out/same.json'].map((path) => gitOf(store, path)),
  ).toEqual(
    ['modified', 'modified', 'modified', 'unchanged'].map((status) => ({
      status,
      created: day(1),
      updated: day(1),
    })),
  )
})

test('dates hold through 1,200 renames with edits, whatever the config says', async () => {
  const { dir, git } = repository(many(1200, (i) => [`${i}.json`, TEXT(i)]))
  for (let i = 0; i < 1200; i++) fs.rmSync(`${dir}/${i}.json`)
  write(
    dir,
    many(1200, (i) => [`n${i}.json`, `${TEXT(i)} `]),
  )
  git('git add -A && git commit -qm two && git config i18n.logOutputEncoding UTF-16', 2)
  const store = await load(dir, { git: true })
  const dates = selectFiles(store.getState(), 'datafile').map(({ git }) => git.created + git.updated)
  expect(new Set(dates)).toEqual(new Set([day(1) + day(2)]))
})

test('only new commits are read, and the dates are those of a fresh load', async () => {
  const { dir, git } = repository({ 'a.json': TEXT(0), 'b.json': '1' })
  const trace = `${folder()}/trace`
  vi.stubEnv('GIT_TRACE', trace)
  onTestFinished(vi.unstubAllEnvs)
  const store = await load(dir, { git: true })
  const all = (one) => selectFiles(one.getState(), 'datafile').map(({ path, git }) => [path.base, git])
  for (const [line, n, isPartial] of [
    [
      'git mv a.json c.json && git commit -qm two && echo 3 > a.json && git add -A && git commit -qm three',
      2,
      true,
    ],
    ['git commit -q --amend --date=2024-01-04T00:00:00Z -m again', 4, false],
  ]) {
    git(line, n)
    fs.writeFileSync(trace, '')
    await store.refresh()
    expect(
      fs
        .readFileSync(trace, 'utf8')
        .match(/git log .*/g)
        .map((one) => one.includes('..')),
    ).toEqual([isPartial])
    expect(all(store)).toEqual(all(await load(dir, { git: true })))
  }
  expect(gitOf(store, 'c.json').created).toBe(day(1))
})
