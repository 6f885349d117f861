import { execFileSync } from 'node:child_process'
import { load } from 'contexter-store'
import { expect, test } from 'vitest'
import { treeOf } from '../support/edits.js'
import { folder } from '../support/folders.js'
import { seeded } from '../support/random.js'

const FILES = { 'a.md': '[b](b.md)\n', 'b.md': '[a](a.md)\n', 'g/c.md': '[a](../a.md)\n' }
const append = (file) => void (file.content += 'More\n')
// Git knows no empty folders.
const filesOf = (dir) =>
  Object.entries(treeOf(dir))
    .filter(([, one]) => one !== 'folder')
    .sort()

async function expectSameTrees(work, label) {
  const [dry, real] = [folder(FILES), folder(FILES)]
  const input = (await (await load(dry)).transaction(work, { dryRun: true })).map(({ diff }) => diff).join('')
  if (input) execFileSync('git', ['apply'], { cwd: dry, input, stdio: 'pipe' })
  await (await load(real)).transaction(work)
  expect(filesOf(dry), `${label}\n${input}`).toEqual(filesOf(real))
}

const run = (calls) => async (tx) => {
  for (const [name, ...args] of calls) await tx[name](...args)
}

test.each([
  [
    'an edit and then a move',
    [
      ['edit', 'a.md', append],
      ['move', 'a.md', 'z.md'],
    ],
  ],
  [
    'an edit and then a removal',
    [
      ['edit', 'a.md', append],
      ['remove', 'a.md'],
    ],
  ],
  [
    'moves of two files that link to each other',
    [
      ['move', 'a.md', 'x/a.md', { updateLinks: true }],
      ['move', 'b.md', 'y/b.md', { updateLinks: true }],
    ],
  ],
  [
    'a swap',
    [
      ['move', 'a.md', 't.md'],
      ['move', 'b.md', 'a.md'],
      ['move', 't.md', 'b.md'],
    ],
  ],
])('git applies the diffs of %s to the tree of the real run', (name, calls) =>
  expectSameTrees(run(calls), name),
)

test('git applies the diffs of random transactions to the tree of the real run', async () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = seeded(seed)
    const [present, calls] = [new Set(Object.keys(FILES)), []]
    for (let left = 2 + random.below(5); left > 0 && present.size > 0; left--) {
      const [from, to] = [
        random.pick([...present]),
        random.pick(['a.md', 'b.md', 'g/c.md', 'g/d.md', 'e.md']),
      ]
      const call = random.pick([
        ['edit', from, append],
        ['remove', from],
        ['write', to, `New ${left}\n`, { overwrite: true }],
        ...(from === to
          ? []
          : [false, true].map((updateLinks) => ['move', from, to, { overwrite: true, updateLinks }])),
      ])
      if (['remove', 'move'].includes(call[0])) present.delete(from)
      if (['write', 'move'].includes(call[0])) present.add(to)
      calls.push(call)
    }
    await expectSameTrees(run(calls), JSON.stringify(calls))
  }
})
