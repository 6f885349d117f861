// Each command, for each way to name its folder.

import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { treeOf } from '../support/edits.js'
import { folder } from '../support/folders.js'
import { cli, startCli } from '../support/processes.js'

const FILES = { 'a.md': '# A\n', 'b.md': '[a](a.md)\n', 'bad.yml': 'a: [' }
const NAMINGS = {
  '.': (root) => ({ cwd: root, dir: '.' }),
  'a relative folder': (root) => ({ cwd: `${root}/..`, dir: 'content' }),
  'an absolute folder': (root) => ({ cwd: `${root}/..`, dir: root }),
}
const REPOSITORIES = {
  'outside a repository': undefined,
  'inside a repository': '.',
  'at the top of a repository': 'content',
}
const cases = Object.keys(NAMINGS).flatMap((naming) =>
  Object.keys(REPOSITORIES).map((where) => [naming, where]),
)

describe.each(cases)('with %s, %s', (naming, where) => {
  function prepare() {
    const top = folder(
      Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`content/${name}`, text])),
    )
    if (REPOSITORIES[where]) execFileSync('git', ['init', '-q', REPOSITORIES[where]], { cwd: top })
    const root = `${top}/content`
    const { cwd, dir } = NAMINGS[naming](root)
    return { root, cwd, dir, run: (command, ...rest) => cli([command, dir, ...rest], { cwd }) }
  }

  test('write prints the data', async () => {
    expect(Object.keys(JSON.parse((await prepare().run('write')).stdout).dir)).toEqual(Object.keys(FILES))
  })

  test('check names the broken file', async () => {
    const { status, stdout, stderr } = await prepare().run('check')
    expect(status).toBe(1)
    expect(stdout + stderr).toEqual(expect.stringMatching(/bad\.yml:\d+:\d+: Invalid YAML/))
  })

  test('types declares the files', async () => {
    const { cwd, run } = prepare()
    await run('types')
    expect(fs.readFileSync(`${cwd}/contexter-env.d.ts`, 'utf8')).toContain('/a.md')
  })

  test('serve answers with a file', async () => {
    const { cwd, dir } = prepare()
    const running = startCli(['serve', dir, '--port', '0'], { cwd })
    await expect.poll(() => running.stdout).toMatch(/http:\S+\/$/m)
    expect(await (await fetch(`${/http:\S+/.exec(running.stdout)}files/a.md`)).text()).toBe('# A\n')
  })

  test('move moves, and updates the link', async () => {
    const { root, run } = prepare()
    expect((await run('move', 'a.md', 'c.md')).status).toBe(0)
    expect(treeOf(root)).toMatchObject({
      'c.md': expect.stringContaining('# A'),
      'b.md': expect.stringContaining('(c.md)'),
    })
  })

  test('git applies the dry run of move where the manual says', async () => {
    const { root, cwd: ran, dir, run } = prepare()
    const cwd = REPOSITORIES[where] ? `${root}/../${REPOSITORIES[where]}` : dir === root ? root : ran
    execFileSync('git', ['apply'], {
      cwd,
      input: (await run('move', 'a.md', 'c.md', '--dry-run')).stdout,
      stdio: 'pipe',
    })
    expect(treeOf(root)).toMatchObject({
      'c.md': expect.stringContaining('# A'),
      'b.md': expect.stringContaining('(c.md)'),
    })
  })
})
