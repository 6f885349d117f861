import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder, many, write } from '../support/folders.js'
import { cli, CLI, start, startCli } from '../support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar', 'a.json': '{"ui": 1}', 'notes.txt': '' }

test('prints the context, without ui', async () => {
  const { status, stdout, stderr } = await cli(['write', folder(SITE), '--all'])
  const context = JSON.parse(stdout)
  expect(status).toBe(0)
  expect(stderr).toBe('')
  expect(context.unknowns.length).toBe(1)
  expect(context.dir['a.json']).not.toHaveProperty('ui')
  expect(context.datafiles[0].data).toEqual({ ui: 1 })
})

test('--data prints the values, and a broken file goes to stderr', async () => {
  const cwd = folder({ ...SITE, 'bad.yml': 'a: 1\na: 2' })
  const { status, stdout, stderr } = await cli(
    ['write', '.', '--data', '--ignore', 'a.json', '--ignore', 'x'],
    { cwd },
  )
  expect(status).toBe(1)
  expect(JSON.parse(stdout)).toEqual({ assets: { 'posts.yml': { foo: 'bar' } } })
  expect(stderr).toBe('bad.yml:2:1: Invalid YAML: duplicated mapping key.\n')
})

test('--watch keeps a file inside the folder current, and does not read it', async () => {
  const cwd = folder({ 'a.json': '1' })
  startCli(['write', '.', '--data', '--watch', '--out', 'out/all.json'], { cwd })
  const written = () => JSON.parse(fs.readFileSync(`${cwd}/out/all.json`, 'utf8'))
  for (const value of [1, 2, 3]) {
    write(cwd, { 'a.json': `${value}` })
    await expect.poll(written).toEqual({ 'a.json': value })
  }
})

test('a closed pipe is no fault', async () => {
  const dir = folder(many(2000, (i) => [`${i}.json`, '1']))
  expect(
    await start('sh', ['-c', '"$0" "$1" write "$2" | head -c 1', process.execPath, CLI, dir]).done,
  ).toEqual({ status: 0, stdout: '{', stderr: '' })
})
