import { describe, expect, test } from 'vitest'
import { editOnce, EDITORS } from '../support/edits.js'

function renameBoth({ data }) {
  const { a, b } = data
  delete data.a
  delete data.b
  Object.assign(data, { second: b, first: a })
}

describe.each(EDITORS)('edited %s', (_name, reach) => {
  test.each([
    ['a.toml', 'a = 2024-01-01 # a\nb = "2024-01-01" # b\n'],
    ['a.yml', 'a: 1.10\nb: 1.1\n'],
    ['a.yml', 'a: x # one\nb: x # two\n'],
    ['a.json', '{"a": 1.0, "b": 1}'],
    ['a.md', '---\na: 0x10\nb: 16\n---\n'],
  ])(
    'equal values that differ in their text, and whose origin is unknown, get a warning in %s: %j',
    async (name, text) => {
      expect((await editOnce(reach, name, text, renameBoth)).warnings).toMatchObject([
        { code: 'AMBIGUOUS', message: expect.stringContaining('"a" and "b"') },
      ])
    },
  )

  test('equal values with equal text get no warning', async () => {
    expect((await editOnce(reach, 'a.yml', 'a: 1.10\nb: 1.10\n', renameBoth)).warnings).toEqual([])
  })

  test('a comment in a table that is spread into an inline one is quoted in a warning', async () => {
    const nest = ({ data }) => void (data.db = { main: { ...data.db } })
    const { warnings } = await editOnce(reach, 'a.toml', 'db.pool.min = 1\n# note\ndb.pool.max = 5\n', nest)
    expect(warnings).toMatchObject([{ code: 'COMMENT', message: expect.stringContaining('# note') }])
  })
})
