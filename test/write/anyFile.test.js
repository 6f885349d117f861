import fs from 'node:fs'
import { load, selectChildren } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder, paths } from '../support/folders.js'
import { mirrorOf } from '../support/mirrors.js'
import { listen } from '../support/processes.js'

async function open(handlerOptions, options) {
  const dir = folder({
    'src/a.ts': '',
    'src/package.json': '{}',
    'src/hidden.ts': '',
    'b.ts': '',
    '.git/config': '',
  })
  const store = await load(dir, {
    all: true,
    defaultIgnores: false,
    ignored: '**/*.log',
    filter: ({ path }) => path.name !== 'hidden',
    ...options,
  })
  return { dir, store, mirror: mirrorOf((await listen(createHandler(store, handlerOptions))).url).mirror }
}
const save = (mirror, path) => mirror.write(path, '1', { overwrite: true })

test.each(['/src/a.ts', '/src/new.ts', '/src/package.json'])(
  'files opens %s, and writable: true does not',
  async (path) => {
    await expect(save((await open({ writable: true })).mirror, path)).rejects.toMatchObject({
      code: 'FORBIDDEN',
    })
    const { dir, mirror } = await open({ writable: { files: 'src/**' } })
    await save(mirror, path)
    expect(fs.readFileSync(dir + path, 'utf8')).toBe('1')
  },
)

test.each(['/b.ts', '/.git/config', '/.GIT/hooks/pre-commit', '/src/hidden.ts', '/src/a.log', '/../out.ts'])(
  'files leaves %s closed',
  async (path) => {
    const { mirror } = await open({ writable: { files: ['**', '!b.ts'] } })
    await expect(save(mirror, path)).rejects.toMatchObject({ code: 'FORBIDDEN' })
  },
)

test('files opens nothing that would have no record', async () => {
  const { mirror } = await open({ writable: { files: '**' } }, { all: false })
  await expect(save(mirror, '/src/new.ts')).rejects.toMatchObject({ code: 'FORBIDDEN' })
})

test('mkdir makes the folders on its way, and authorize sees a write', async () => {
  const seen = []
  const { mirror } = await open({ writable: true, authorize: (_, change) => seen.push(change) })
  await mirror.mkdir('/x/y')
  expect(paths(selectChildren(mirror.getState(), '/x'))).toEqual(['/x/y'])
  expect(seen).toEqual([{ type: 'write', path: '/x/y' }])
})

test('mkdir over a file is refused', async () => {
  await expect((await open()).store.mkdir('/b.ts')).rejects.toMatchObject({ code: 'EEXIST' })
})

test('tx.mkdir waits for the commit', async () => {
  const { dir, store } = await open()
  await store.transaction(async (tx) => {
    await tx.mkdir('/x')
    expect(fs.existsSync(`${dir}/x`)).toBe(false)
  })
  expect(fs.statSync(`${dir}/x`).isDirectory()).toBe(true)
})
