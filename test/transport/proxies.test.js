import { request as forward } from 'node:http'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, onTestFinished, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { mirrorOf, SITE } from '../support/mirrors.js'
import { listen, start } from '../support/processes.js'
import { seeded } from '../support/random.js'

test.each([
  [429, () => '1', 900],
  [408, () => new Date(Date.now() + 2000).toUTCString(), 900],
  [429, () => 'soon', 0],
])('%i on the first connection is retried, and no sooner than asked', async (status, retryAfter, leastMs) => {
  const handler = createHandler(await load(folder(SITE)))
  const times = []
  const { url } = await listen((request, response) => {
    if (times.push(performance.now()) > 1) return handler(request, response)
    response.writeHead(status, { 'retry-after': retryAfter() }).end()
  })
  await mirrorOf(url).mirror.ready
  expect(times[1] - times[0]).toBeGreaterThan(leastMs)
})

test('behind a load balancer, any request may go to any process, and one may die', async () => {
  const dir = folder({ 'a.json': '0', 'p.md': 'Hi' })
  // These stores do not watch, so only a refresh brings a change.
  const source = `import { createServer } from 'node:http'
    import { load } from 'contexter-store'
    import { createHandler } from 'contexter-store/server'
    const server = createServer(createHandler(await load(${JSON.stringify(dir)})))
    server.listen(0, '127.0.0.1', () => console.log(server.address().port))`
  let servers = [1, 2].map(() => start(process.execPath, ['--input-type=module', '-e', source]))
  for (const server of servers) {
    onTestFinished(() => server.child.kill())
    await expect.poll(() => server.stdout).toMatch(/\d\n/)
  }
  const random = seeded(1)
  let streaming
  const { url } = await listen((request, response) => {
    const server = random.pick(servers)
    const { url: path, method, headers } = request
    if (headers.accept === 'text/event-stream') streaming = server
    const upstream = forward(
      { host: '127.0.0.1', port: Number(server.stdout), path, method, headers },
      (answer) => {
        answer
          .on('error', () => response.destroy())
          .pipe(response.writeHead(answer.statusCode, answer.headers))
      },
    )
    response.on('close', () => upstream.destroy())
    request.pipe(upstream.on('error', () => response.destroy()))
  })
  const { mirror, node } = mirrorOf(url)
  await mirror.ready

  for (let value = 1; value <= 12; value++) {
    write(dir, { 'a.json': `${value}` })
    await Promise.all([mirror.refresh(), value % 3 || mirror.refresh()])
    expect(node('a.json').data).toEqual(value)
    expect(mirror.getState().status).toBe('ready')
    expect(await mirror.render('p.md')).toBe('<p>Hi</p>\n')
  }
  const statuses = []
  mirror.subscribe(({ status }) => statuses.push(status))
  servers = servers.filter((server) => server !== streaming)
  streaming.child.kill('SIGKILL')
  await expect.poll(() => statuses.slice(0, 2)).toEqual(['disconnected', 'ready'])
  write(dir, { 'a.json': '13' })
  await mirror.refresh()
  expect(node('a.json').data).toBe(13)
})
