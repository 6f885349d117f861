import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { cli } from '../support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar', 'a.json': '{"ui": 1}', 'notes.txt': '' }

test('lists each broken file, and names stay text', async () => {
  const cwd = folder({ ...SITE, 'x\x1b[2J\n.json': '{\n,' })
  const { status, stdout } = await cli(['check', '.'], { cwd })
  expect(status).toBe(1)
  expect(stdout).toBe('x\\u001b[2J\\u000a.json:2:1: Invalid JSON: value expected.\n1 broken file of 3.\n')
  expect(JSON.parse((await cli(['check', cwd, '--json'])).stdout)).toMatchObject([
    { path: '/x\x1b[2J\n.json', code: 'PARSE', line: 2 },
  ])
  expect(await cli(['check', 'assets'], { cwd })).toMatchObject({
    status: 0,
    stdout: '0 broken files of 1.\n',
  })
})

test('reads the config in the working directory or by --config, and never the one in the folder', async () => {
  const cwd = folder({
    'contexter.config.ts': "const root: string = 'content'\nexport default { root, derived: './derived.js' }",
    'derived.js':
      "export const relations = { page: { x: (file, query) => query.report('from the config') } }",
    'content/a.md': '',
    'content/contexter.config.js': 'process.exit(9)',
  })
  for (const result of [
    await cli(['check'], { cwd }),
    await cli(['check', '--config', `${cwd}/contexter.config.ts`]),
  ]) {
    expect(result).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('content/a.md: from the config'),
    })
  }
  expect((await cli(['check', `${cwd}/content`])).status).toBe(0)
})
