import fs from 'node:fs'
import { load, selectGit } from 'contexter-store'
import { expect, test } from 'vitest'
import { many, write } from '../support/folders.js'
import { repository } from '../support/git.js'
import { filesIn } from '../support/vite.js'
import { tabOn } from './support.js'

const statusesOf = (state) =>
  Object.fromEntries(
    [...state.files.values()]
      .filter(({ kind }) => kind === 'file')
      .map(({ path, git }) => [path.relative, git?.status]),
  )
const IN_TAB = `[(${statusesOf})(store.getState()), selectGit(store.getState())]`

/** In Node, the statuses come from the git command. */
async function fromGit(dir) {
  const state = (await load(dir, { git: true })).getState()
  return [statusesOf(state), selectGit(state)]
}

function changedRepository() {
  const { dir, git } = repository({
    '.gitignore': 'out/\n*.tmp.md\n!keep.tmp.md',
    ...many(8, (i) => [`d/é${i}.md`, `${i}`]),
  })
  git('gc', '-q')
  write(dir, {
    'd/é0.md': 'x',
    'd/é1.md': 'staged',
    'd/é2.md': '2',
    'new.md': '',
    'added.md': '',
    'soon.md': '',
    'out/a.md': '',
    'a.tmp.md': '',
    'keep.tmp.md': '',
  })
  git('add', 'd/é1.md', 'added.md')
  git('add', '-N', 'soon.md')
  git('rm', '-q', '--cached', 'd/é3.md')
  fs.rmSync(`${dir}/d/é4.md`)
  return { dir, git }
}

test.each([3, 4])(
  'the statuses agree with git on a packed repository, with index version %i, which is not written to',
  async (version) => {
    const { dir, git } = changedRepository()
    git('update-index', '--index-version', `${version}`)
    const before = filesIn(`${dir}/.git`)
    const { run } = await tabOn(dir)
    expect(await run(`await open({ git: true }); return ${IN_TAB}`)).toEqual(await fromGit(dir))
    expect(filesIn(`${dir}/.git`)).toEqual(before)
  },
)

test.each([false, true])('ignored files agree with git, with core.ignorecase %s', async (ignorecase) => {
  const { dir, git } = repository({
    '.gitignore': 'out/\nbuild/\n*.tmp.md\n',
    'a/.gitignore': '# x.md\n!out/\n/top.md\r\nd/deep.md\ncache/ \n!keep.tmp.md\n',
    '[id] (1)/.gitignore': '*.md\n',
    'out/.gitignore': '!x.md\n',
  })
  git('config', 'core.ignorecase', `${ignorecase}`)
  const names = ['x', 'top', 'keep.tmp', 'own', 'd/deep', 'out/x', 'Build/x', 'cache/x']
  for (const folder of ['', '/a', '/a/b', '/[id] (1)'])
    write(dir + folder, Object.fromEntries(names.map((name) => [`${name}.md`, ''])))
  write(dir, { '.git/info/exclude': '/own.md' })
  const { run } = await tabOn(dir)
  expect(await run(`await open({ git: true }); return ${IN_TAB}`)).toEqual(await fromGit(dir))
})

test('they follow an edit, an outside commit, a checkout and a conflict', async () => {
  const { dir, git } = changedRepository()
  const { run, sees } = await tabOn(dir)
  await run('open({ git: true })')
  for (const step of [
    () => run(`store.write('/d/é5.md', 'edited', { overwrite: true })`),
    () => git('commit', '-qam', 'second'),
    () => git('checkout', '-qfb', 'other', 'HEAD~1'),
    () => (write(dir, { 'd/é0.md': 'y' }), git('commit', '-qam', 'third')),
    () => expect(() => git('merge', 'main')).toThrow(),
  ]) {
    await step()
    await sees(IN_TAB).toEqual(await fromGit(dir))
  }
})

test.each([
  ['a folder inside a repository', (dir) => `${dir}/d`, 'not the top of a git repository'],
  ['a split index', (dir, git) => (git('update-index', '--split-index'), dir), 'split or sparse'],
  ['a worktree', (dir, git) => (git('worktree', 'add', '-q', 'second'), `${dir}/second`), 'a worktree'],
  [
    'a repository with SHA-256',
    (dir, git) => (git('init', '-q', '--object-format=sha256', 'd'), `${dir}/d`),
    'a newer format',
  ],
  ['other line ends', (dir) => (write(dir, { 'd/a.md': 'a\r\n' }), dir), 'git may convert them'],
  [
    'a filter',
    (dir) => (write(dir, { '.gitattributes': '*.md filter=lfs', 'd/a.md': 'large' }), dir),
    'git may convert them',
  ],
])('for %s, it warns and gives no status', async (_, prepare, cause) => {
  const { dir, git } = repository({ 'd/a.md': 'a\n' })
  const { run } = await tabOn(prepare(dir, git))
  expect(await run('await open({ git: true }); return selectWarnings(store.getState())')).toMatchObject([
    { code: 'GIT', message: expect.stringContaining(cause) },
  ])
  expect(Object.values((await run(IN_TAB))[0])).toEqual([undefined])
})
