import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { cli } from '../support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar', 'a.json': '{"ui": 1}', 'notes.txt': '' }

test.each([
  [[], 'Name a command'],
  [['wirte', '.'], '"wirte"'],
  [['check'], 'Name the folder'],
  [['check', 'nowhere'], 'nowhere: it does not exist'],
  [['serve', 'nowhere'], 'nowhere: it does not exist'],
  [['write', 'nowhere', '--watch'], 'nowhere: it does not exist'],
  [['check', '.', '--nope'], '--nope'],
  [['check', '.', '--data'], 'check has no --data'],
  [['write', '.', '--out'], '--out'],
  [['write', '.', '--out', 'a.json/b'], 'Cannot write a.json/b'],
  [['query', '.', '--text', '-5'], '--text=-x'],
  [['move', '.', 'a.json', 'notes.txt'], 'Remove it first'],
  [['serve', '.', '--port', 'x'], '--port'],
  [['check', '.', '--config', 'none.ts'], 'none.ts'],
])('%j is a wrong call', async (args, words) => {
  const { status, stdout, stderr } = await cli(args, { cwd: folder(SITE) })
  expect(status).toBe(2)
  expect(stdout).toBe('')
  expect(stderr).toContain(words)
  expect(stderr.trim().split('\n')).toHaveLength(1)
})

test('--help and --version', async () => {
  expect(await cli(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage:') })
  expect((await cli(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/)
})

test('move says where its paths start', async () => {
  const cwd = folder({ 'content/a.md': '' })
  const { status, stderr } = await cli(['move', 'content', 'content/a.md', 'content/b.md'], { cwd })
  expect(status > 0).toBe(true)
  expect(stderr).toEqual(expect.stringContaining('Write a.md for content/a.md'))
})
