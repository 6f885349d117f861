import fs from 'node:fs'
import { get } from 'node:http'
import { describe, expect, test } from 'vitest'
import { showProgress } from '../src/cli/progress.ts'
import { loadConfig } from '../src/config/loadConfig.ts'
import { folder, many, write } from './support/folders.js'
import { cli, CLI, listen, start, startCli } from './support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar', 'a.json': '{"ui": 1}', 'notes.txt': '' }

describe('write', () => {
  test('prints the context, without ui', async () => {
    const { status, stdout, stderr } = await cli(['write', folder(SITE), '--all'])
    const context = JSON.parse(stdout)
    expect([status, stderr, context.unknowns.length]).toEqual([0, '', 1])
    expect(context.dir['a.json']).not.toHaveProperty('ui')
    expect(context.datafiles[0].data).toEqual({ ui: 1 })
  })

  test('--data prints the values, and a broken file goes to stderr', async () => {
    const cwd = folder({ ...SITE, 'bad.yml': 'a: 1\na: 2' })
    const { status, stdout, stderr } = await cli(
      ['write', '.', '--data', '--ignore', 'a.json', '--ignore', 'x'],
      { cwd },
    )
    expect([status, JSON.parse(stdout)]).toEqual([1, { assets: { 'posts.yml': { foo: 'bar' } } }])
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
})

test('a JavaScript config is read anew each time, as a restart of Vite needs', async () => {
  const dir = folder()
  for (const settleMs of [1, 2]) {
    write(dir, {
      'contexter.config.mjs': `export default { settleMs: await ${settleMs}, root: import.meta.dirname }`,
    })
    expect(await loadConfig(dir)).toMatchObject({ root: dir, options: { settleMs } })
  }
})

describe('check', () => {
  test('lists each broken file, and names stay text', async () => {
    const cwd = folder({ ...SITE, 'x\x1b[2J\n.json': '{\n,' })
    const { status, stdout } = await cli(['check', '.'], { cwd })
    expect([status, stdout]).toEqual([
      1,
      'x\\u001b[2J\\u000a.json:2:1: Invalid JSON: value expected.\n1 broken file of 3.\n',
    ])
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
      'contexter.config.ts':
        "const root: string = 'content'\nexport default { root, derived: './derived.js' }",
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
})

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
  [['serve', '.', '--port', 'x'], '--port'],
  [['check', '.', '--config', 'none.ts'], 'none.ts'],
])('%j is a wrong call', async (args, words) => {
  const { status, stdout, stderr } = await cli(args, { cwd: folder(SITE) })
  expect([status, stdout]).toEqual([2, ''])
  expect(stderr).toContain(words)
  expect(stderr.trim().split('\n')).toHaveLength(1)
})

test('--help and --version', async () => {
  expect(await cli(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage:') })
  expect((await cli(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/)
})

test('a long scan draws a bar on a terminal, and clears it', async () => {
  let listener
  let drawn = ''
  showProgress(
    { subscribe: (one) => ((listener = one), () => {}) },
    { isTTY: true, write: (text) => (drawn += text) },
  )
  await expect
    .poll(() => (listener({ status: 'scanning', progress: { done: 5, total: 10 } }), drawn))
    .toContain('█░░░░░░░░░░░░ 5/10 files')
  listener({ status: 'ready', progress: {} })
  expect(drawn.endsWith('\r\x1b[K')).toBe(true)
})

describe('serve', () => {
  async function serve(dir, ...flags) {
    const running = startCli(['serve', dir, '--port', '0', ...flags])
    await expect.poll(() => running.stdout).toMatch(/http:\/\/127\.0\.0\.1:\d+/)
    const port = /:(\d+)\/$/m.exec(running.stdout)[1]
    // Unlike fetch, this sends a path exactly as it is written.
    return (path, headers) =>
      new Promise((resolve, reject) => {
        get({ host: '127.0.0.1', port, path, headers }, async (response) => {
          resolve({
            status: response.statusCode,
            headers: response.headers,
            body: Buffer.concat(await response.toArray()).toString(),
          })
        }).on('error', reject)
      })
  }

  test('answers with the navigator, the context, a node and bytes, under any name', async () => {
    const name = '你好 #%?\\.md'
    const dir = folder({ ...SITE, [name]: '# Hi' })
    const ask = await serve(dir)
    expect((await ask('/')).body).toContain('<div id="root">')
    const all = await ask('/api', { origin: 'http://elsewhere.test' })
    expect(JSON.parse(all.body).dir.assets['posts.yml'].path.full).toBe('/assets/posts.yml')
    expect(all.body).not.toContain(dir)
    expect(Object.keys(all.headers).filter((header) => header.startsWith('access-control'))).toEqual([])
    expect(Object.keys(JSON.parse((await ask('/api/assets/')).body))).toEqual(['posts.yml'])
    expect(JSON.parse((await ask(`/api/${encodeURIComponent(name)}`)).body).path.base).toBe(name)
    expect((await ask(`/files/${encodeURIComponent(name)}`)).body).toBe('# Hi')
    expect((await ask(`/render/${encodeURIComponent(name)}`)).body).toBe('<h1>Hi</h1>\n')
  })

  test('refuses a foreign host, and gives out nothing but records inside the root', async () => {
    const base = folder({
      'secret.json': '"SECRET"',
      'out/b.md': 'SECRET',
      'root/.env.json': '"SECRET"',
      'root/skip.json': '"SECRET"',
      'root/a.txt': 'SECRET',
      'root/a.json': '1',
    })
    fs.symlinkSync('../secret.json', `${base}/root/link.json`)
    fs.symlinkSync('../out', `${base}/root/out`)
    const ask = await serve(`${base}/root`, '--ignore', 'skip.json')
    for (const host of ['elsewhere.test', 'localhost.elsewhere.test', 'localhost@elsewhere.test'])
      expect((await ask('/api', { host })).status).toBe(403)
    expect((await ask('/api', { host: 'localhost:1' })).body).not.toContain('SECRET')

    const paths = [
      '../secret.json',
      '%2e%2e/secret.json',
      '..%2fsecret.json',
      '..%5csecret.json',
      '%252e%252e/secret.json',
      '%00',
      '%',
      '.env.json',
      'skip.json',
      'a.txt',
      'link.json',
      'out/b.md',
      `${base}/secret.json`,
    ]
    for (const route of ['/api/', '/files/', '/render/', '/']) {
      for (const path of paths) expect([400, 404], route + path).toContain((await ask(route + path)).status)
    }
  })

  test('a port in use is named', async () => {
    const { port } = await listen(() => {})
    expect(await cli(['serve', folder(), '--port', `${port}`])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('in use'),
    })
  })
})
