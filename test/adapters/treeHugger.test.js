import { once } from 'node:events'
import fs from 'node:fs'
import hug from 'contexter-store/tree-hugger'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { opened, warnings } from '../support/legacy.js'

test('gives one plain object of its own, after the scan and after each change', async () => {
  const one = folder({
    'featured.apps.json': '[1]',
    'my_dir/a.yml': 'n: 1',
    'p.md': '---\nt: 1\n---\nText',
    'q.html': '<p>',
    'x.csv': 'a',
    'bad.json': '{',
    '__proto__.x.json': '1',
  })
  const two = folder({ 'my_dir/b.json': '2' })
  const emitter = opened(hug([one, two]))
  const [data] = await once(emitter, 'data')
  const expected = {
    featured: { apps: [1] },
    my_dir: { a: { n: 1 }, b: 2 },
    p: { data: { t: 1 }, content: 'Text' },
    q: { data: {}, content: '<p>' },
    ['__proto__']: { x: 1 },
  }
  expect(data).toEqual(expected)
  expect({}.x).toBeUndefined()
  data.featured.apps.push('mine')
  fs.rmSync(`${two}/my_dir/b.json`)
  expect((await once(emitter, 'data'))[0]).toEqual({ ...expected, my_dir: { a: { n: 1 } } })
})

test('onFileData, ignored, and two files for one key', async () => {
  const warned = warnings()
  const dir = folder({
    'a.yml': 'from: yaml',
    'a.json': '{"from": "json"}',
    'a/more.json': '{}',
    'p.html': 'Text',
    'skip.md': '',
  })
  const [data] = await once(
    opened(
      hug(dir, { ignored: '**/*.md', onFileData: (value) => value.content ?? { ...value, seen: true } }),
    ),
    'data',
  )
  expect(data).toEqual({ a: { from: 'json', seen: true, more: { seen: true } }, p: 'Text' })
  expect(warned()).toEqual([expect.stringMatching(/a\.json and .*a\.yml both claim the key "a"/)])
})
