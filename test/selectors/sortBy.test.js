import fs from 'node:fs'
import { load, selectCollection, selectNode, selectWarnings } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, many } from '../support/folders.js'
import { PROJECT, script } from '../support/processes.js'

async function sorted(values, reverse) {
  const dir = folder(
    many(values.length, (i) => [`${(i * 7) % 11}-${i}.json`, JSON.stringify({ key: values[i] })]),
  )
  const state = (
    await load(dir, { collections: { all: { pattern: '*', sortBy: 'key', reverse } } })
  ).getState()
  return [
    selectCollection(state, 'all').map((file) => file.data.key),
    selectWarnings(state)
      .map(({ path }) => selectNode(state, path).data.key)
      .sort(),
  ]
}

test.each([
  [
    [
      '2016-01-03 22:54:43 GMT',
      '2016-1-4 9:30',
      '2016-1-4 10:30',
      '2016/01/05',
      '6 Jan 2016',
      'January 7, 2016',
      'Fri, 08 Jan 2016 01:00:00 +0200',
      'Jan 7th 2016 11:30 pm',
      '2016-01-08T00:00:00Z',
    ],
  ],
  [['0.9', '0.9.1', '0.10', '1.0.0-beta.2', '1.0.0-beta.10', '1.0.0', 'v1.2']],
  [['1.25', '1.5', 2, '10']],
  [['2016-01-03', 'Apple', 'Pear', 'apple']],
])('%j is in order', async (values) => {
  expect(await sorted(values)).toEqual([values, []])
  expect(await sorted(values, true)).toEqual([values.toReversed(), []])
})

test.each([false, true])(
  'among dates, what cannot be read is last, with a warning (reverse: %s)',
  async (reverse) => {
    const bad = ['03/04/2021', '2023-01-29 18:30:22 2023', '2023-02-30', 'soon']
    const [order, warned] = await sorted([...bad, '2020-01-01', '2021-01-01'], reverse)
    expect(order.slice(0, 2)).toEqual(reverse ? ['2021-01-01', '2020-01-01'] : ['2020-01-01', '2021-01-01'])
    expect(warned).toEqual(bad)
  },
)

test("the order, and the docs' date schema, are the same in every zone", async () => {
  const recipe = /^const utcDate = [^]*?\n\n/m.exec(
    fs.readFileSync(`${PROJECT}/docs/guides/content.md`, 'utf8'),
  )[0]
  const dir = folder({
    'a.yml': 'date: 2024-11-15 23:30',
    'b.yml': 'date: 2024-11-16',
    'c.yml': 'date: 15 Nov 2024',
    'd.yml': 'date: 2024-11-16T00:10+01:00',
  })
  const source = `import { load, selectCollection } from 'contexter-store'
    import { z } from 'zod'
    ${recipe}
    const collections = { all: { pattern: '*', sortBy: 'date' } }
    const read = async (schemas) => selectCollection((await load('${dir}', { collections, schemas })).getState(), 'all')
    console.log(JSON.stringify([(await read()).map((file) => file.path.name).join(''), (await read({ '*': z.object({ date: utcDate }) })).map((file) => file.data.date)]))`
  for (const zone of ['Pacific/Auckland', 'America/Los_Angeles']) {
    expect(await script(source, { before: `export TZ=${zone}` })).toEqual([
      'cdab',
      ['2024-11-15T00:00', '2024-11-15T23:10', '2024-11-15T23:30', '2024-11-16T00:00'].map(
        (time) => `${time}:00.000Z`,
      ),
    ])
  }
})
