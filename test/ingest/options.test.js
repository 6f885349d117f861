import fs from 'node:fs'
import { isFile, load, selectContext, watch } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, paths } from '../support/folders.js'

const TREE = {
  'a.md': '',
  'a.txt': '',
  'sub/b.md': '',
  'sub/c.json': '1',
  '.git/d.json': '1',
  'node_modules/e.json': '1',
}
const filesWith = async (options) =>
  paths([...(await load(folder(TREE), options)).getState().files.values()].filter(isFile)).sort()

test.each([
  [{}, ['/a.md', '/sub/b.md', '/sub/c.json']],
  [{ include: '*.md' }, ['/a.md']],
  [{ include: ['/**/*.md', '!a.*'] }, ['/sub/b.md']],
  [{ include: /^\/sub/g }, ['/sub/b.md', '/sub/c.json']],
  [{ include: '**/*.md', ignored: 'sub' }, ['/a.md']],
  [{ ignored: [(path) => path === '/a.md', /json$/] }, ['/sub/b.md']],
  [{ all: true, ignored: 'sub/' }, ['/a.md', '/a.txt']],
  [{ defaultIgnores: false, include: '**/*.json' }, ['/.git/d.json', '/node_modules/e.json', '/sub/c.json']],
  [{ chokidar: { depth: 0 } }, ['/a.md']],
])('%o', async (options, expected) => expect(await filesWith(options)).toEqual(expected))

test('all keeps an empty folder', async () => {
  const dir = folder()
  fs.mkdirSync(`${dir}/empty`)
  expect(selectContext((await load(dir)).getState()).dir).toEqual({})
  expect(selectContext((await load(dir, { all: true })).getState()).dir).toEqual({ empty: {} })
})

test.each([
  [{ ignore: 'x' }, '"ignore"'],
  [{ settleMs: '5' }, '"settleMs"'],
  [{ include: 5 }, '"include"'],
  [{ limits: { bytes: 1 } }, '"limits.bytes"'],
  [{ plugins: [{ name: 'p' }] }, '"plugins.p"'],
  [{ schemas: { '*': {} } }, "schemas['*']"],
  [{ collections: { news: { sort: 'x' } } }, '"collections.news.sort"'],
  [{ relations: { page: { data: () => 1 } } }, '"relations.page.data"'],
  [{ chokidar: { ignored: 'x' } }, '"chokidar.ignored"'],
])('%o is refused by name', async (options, name) => {
  expect(() => watch('.', options)).toThrow(name)
  await expect(load('.', options)).rejects.toThrow(name)
})
