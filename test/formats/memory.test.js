import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n')
const table = (columns, rows, cell) =>
  `${Array.from({ length: columns }, (_, i) => `c${i}`)}\n${`${Array.from({ length: columns }, (_, i) => cell(i))}\n`.repeat(rows)}`

const TOO_HEAVY = {
  'dense.json': () => `[${'{},'.repeat(4e6)}{}]`,
  'indexed.json': () => `[${'{"900":1},'.repeat(1e6)}{}]`,
  'keys.toml': () => lines(1e6, (i) => `[t${i}]\na=1`),
  'dotted.toml': () => lines(3e5, (i) => `t${i}.a.b.c.d.e.f.g.h=1`),
  'keys.yml': () => lines(15e5, (i) => `k${i}: 1`),
  'narrow.csv': () => table(2, 4e6, () => 1),
  'wide.csv': () => table(5000, 800, () => 1),
  'headings.md': () => lines(1e6, () => '# a'),
  'stars.md': () => '*a* '.repeat(2e6),
}

test.each(Object.keys(TOO_HEAVY))(
  '%s, too heavy for the heap, is an error that is not cached',
  async (name) => {
    const dir = folder({ [name]: TOO_HEAVY[name](), 'fine.yml': 'a: 1' })
    const cache = folder()
    const source = `${prelude(dir)}
    import { pages } from 'contexter-store/plugins'
    const state = (await load(dir, { plugins: [pages({ toc: true })], cache: ${JSON.stringify(cache)} })).getState()
    print([selectErrors(state), selectNode(state, 'fine.yml').data])`
    expect(await script(source, { flags: ['--max-old-space-size=128'] })).toEqual([
      [{ path: `/${name}`, code: 'LIMIT', message: expect.stringContaining('--max-old-space-size') }],
      { a: 1 },
    ])
    for (const file of fs.readdirSync(cache))
      expect(fs.readFileSync(`${cache}/${file}`, 'utf8')).not.toContain(name)
  },
)

test('a numeric table takes at most 12 times its size', async () => {
  const text = table(785, 4000, (i) => (i % 5 ? 0 : 100 + (i % 150)))
  const source = `${prelude(folder({ 'a.csv': text }))}
    const used = () => (gc(), process.memoryUsage().heapUsed)
    const before = used()
    const store = await load(dir)
    print([used() - before, selectNode(store.getState(), 'a.csv').data.length])`
  const [bytes, rows] = await script(source, { flags: ['--expose-gc', '--max-old-space-size=128'] })
  expect(rows).toBe(4000)
  expect(bytes / text.length).toBeLessThan(12)
})
