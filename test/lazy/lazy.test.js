import fs from 'node:fs'
import { load, selectChildren, selectCollection, selectFiles } from 'contexter-store'
import { connect } from 'contexter-store/browser'
import { backlinks, pages, references } from 'contexter-store/plugins'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder, live, many, paths, write } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

const FILES = {
  'a.md': '---\nmodel: d/b.yml\n---\nOne',
  'd/b.yml': 'n: 1',
  'd/c.yml': 'n: 0',
  'e.md': 'Two [a](a.md)',
}

async function lazily(files, options, serverOptions) {
  const dir = folder(files)
  const { store } = await live(dir, serverOptions)
  const handler = createHandler(store)
  const server = { requests: [], isDown: false }
  const { url } = await listen((request, response) => {
    server.requests.push(request.url)
    return server.isDown ? response.writeHead(503).end('Down') : handler(request, response)
  })
  const { mirror, node } = mirrorOf(url, { lazy: true, ...options })
  await mirror.ready
  const whole = () =>
    [...mirror.getState().files.values()]
      .filter((file) => file.kind === 'file' && !file.partial)
      .map(({ path }) => path.relative)
      .sort()
  return { dir, store, server, mirror, node, whole, url }
}

test('an index comes first; a file becomes whole without an event, and stays so through edits', async () => {
  const { dir, mirror, node, url } = await lazily(FILES)
  expect(node('a.md').data).toEqual({ model: 'd/b.yml' })
  expect(node('a.md').content).toBeUndefined()
  expect(node('d/b.yml').data).toBeUndefined()
  expect(node('a.md').partial).toBe(true)
  const seen = []
  mirror.on('updating', (file) => seen.push(`${file.path.base} ${file.content}`))
  const { data } = node('a.md')
  mirror.setUi('a.md', { open: true })
  await mirror.preload('a.md')
  expect(node('a.md')).toMatchObject({ content: 'One', ui: { open: true } })
  expect(node('a.md').data === data).toBe(true)
  expect('partial' in node('a.md')).toBe(false)
  expect(seen).toEqual([])
  write(dir, { 'a.md': 'New', 'e.md': 'Also' })
  await mirror.refresh()
  expect(seen.sort()).toEqual(['a.md New', 'e.md undefined'])
  fs.renameSync(`${dir}/a.md`, `${dir}/z.md`)
  await expect.poll(() => node('z.md')?.content).toBe('New')
  expect(mirror.urlOf('z.md')).toEqual(`${url}/files/z.md`)
  expect(mirror.urlOf('no.png')).toBeUndefined()
})

test('a thousand wishes are two requests', async () => {
  const files = many(500, (i) => [`${i}.md`, `${i}`])
  const { mirror, server, whole } = await lazily(files)
  server.requests.length = 0
  const results = await Promise.all(
    Object.keys(files).flatMap((name) => [mirror.preload(name), mirror.render(name)]),
  )
  expect(whole().length).toBe(500)
  expect(results[999]).toBe('<p>499</p>\n')
  expect(server.requests.length).toBe(2)
})

test('a failed fetch names the file, and can be tried again', async () => {
  const { mirror, server, node } = await lazily(FILES, {
    relations: { page: { model: references('model') } },
  })
  server.isDown = true
  await expect(mirror.preload('a.md')).rejects.toThrow('Cannot load /a.md: Down')
  server.isDown = false
  await mirror.preload('a.md')
  expect(node('a.md').model).toEqual({ n: 1 })
})

test('a file becomes whole with what its relations read, also after an edit', async () => {
  const relations = { page: { model: references('model'), from: backlinks() } }
  const { dir, mirror, node, whole } = await lazily(
    FILES,
    { relations },
    { plugins: [pages({ links: true })] },
  )
  const models = []
  mirror.subscribe(() => models.push(node('a.md').model?.n))
  expect('model' in node('a.md')).toBe(false)
  await mirror.preload('a.md')
  expect(whole()).toEqual(['/a.md', '/d/b.yml'])
  expect(paths(node('a.md').from)).toEqual(['/e.md'])
  write(dir, { 'a.md': '---\nmodel: d/c.yml\n---\n' })
  await mirror.refresh()
  expect([...new Set(models)]).toEqual([1, 0])
})

test.each([
  [{ pattern: '*.md', sortBy: 'title' }, []],
  [{ pattern: '*.md', filterBy: (file) => file.data.model }, []],
  [{ pattern: 'd/*', sortBy: 'n' }, ['/d/b.yml', '/d/c.yml']],
  [{ pattern: '*.md', metadata: 'd/b.yml' }, ['/d/b.yml']],
  [{ pattern: '*.md', filterBy: (file) => file.content.includes('Two') }, ['/a.md', '/e.md']],
  [{ pattern: '*.md', sortBy: (a, b) => b.content.length - a.content.length }, ['/a.md', '/e.md']],
])('the collection %o is as without lazy, and makes %j whole', async (list, expected) => {
  const { store, mirror, whole } = await lazily(FILES, { collections: { list } }, { collections: { list } })
  const [ours, theirs] = [mirror, store].map((one) => selectCollection(one.getState(), 'list'))
  expect(paths(ours)).toEqual(paths(theirs))
  expect(ours.metadata).toEqual(theirs.metadata)
  expect(whole()).toEqual(expected)
})

test('what is kept, or joins a collection by its data, is whole at once; a folder is preloaded whole', async () => {
  const { mirror, whole } = await lazily({ ...FILES, 'f.yml': 'collection: x' }, { lazy: { keep: 'e.*' } })
  expect(whole()).toEqual(['/e.md', '/f.yml'])
  await mirror.preload('d')
  expect(whole()).toEqual(['/d/b.yml', '/d/c.yml', '/e.md', '/f.yml'])
})

test('a large folder shows its top entries first, and a mirror that has it all never goes back to that', async () => {
  const store = await load(folder(many(2100, (i) => [`${i % 3}/${i}.json`, '1'])))
  const { url, server } = await listen(createHandler(store))
  const mirror = connect(url, { lazy: true })
  const seen = []
  mirror.subscribe((state) =>
    seen.push(`${state.status} ${selectChildren(state).length} ${selectFiles(state, 'datafile').length}`),
  )
  await mirror.ready
  server.closeAllConnections()
  await expect
    .poll(() => seen)
    .toEqual(['scanning 3 3', 'ready 3 2100', 'disconnected 3 2100', 'ready 3 2100'])
  await mirror.close()
})
