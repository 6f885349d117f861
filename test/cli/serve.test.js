import fs from 'node:fs'
import { get } from 'node:http'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { cli, listen, startCli } from '../support/processes.js'

const SITE = { 'assets/posts.yml': 'foo: bar', 'a.json': '{"ui": 1}', 'notes.txt': '' }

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
