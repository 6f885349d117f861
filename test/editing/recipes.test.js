import { current } from 'immer'
import { describe, expect, test } from 'vitest'
import { editOnce, EDITORS } from '../support/edits.js'

const PAGE = '---\ndraft: true\n---\nText\n'
const CONFIG_MAP = 'kind: ConfigMap\nv: 1\ndata:\n  a: b\n'

describe.each(EDITORS)('%s', (_name, reach) => {
  test.each([
    ['a.md', PAGE, ({ data }) => ({ data: { ...data, draft: false } }), PAGE.replace('true', 'false')],
    ['a.md', PAGE, () => ({ content: 'New\n' }), PAGE.replace('Text', 'New')],
    ['a.md', PAGE, (file) => ({ ...file, content: 'New\n' }), PAGE.replace('Text', 'New')],
    ['a.md', PAGE, ({ data }) => ((data.draft = false), { content: '' }), '---\ndraft: false\n---\n'],
    [
      'a.md',
      PAGE,
      ({ data }) => (data.seo = { content: 'x' }),
      PAGE.replace('true', 'true\nseo:\n  content: x'),
    ],
    ['a.md', PAGE, (file) => current(file), PAGE],
    ['a.yml', CONFIG_MAP, ({ data }) => Object.assign(data, { v: 1 }), CONFIG_MAP],
    ['a.yml', 'data:\n  a: b\n', ({ data }) => data, 'data:\n  a: b\n'],
    ['a.json', '[{"data":1},2]', ({ data }) => data.shift(), '[2]'],
  ])(
    'a returned object replaces only the parts that it names: %s, %j, %s',
    async (name, text, recipe, expected) =>
      expect(await editOnce(reach, name, text, recipe)).toEqual({ text: expected, warnings: [] }),
  )

  test('data that is returned bare changes nothing, and the warning shows the right form', async () =>
    expect(await editOnce(reach, 'a.yml', CONFIG_MAP, ({ data }) => ({ ...data, n: 2 }))).toEqual({
      text: CONFIG_MAP,
      warnings: [{ path: '/a.yml', code: 'RECIPE', message: expect.stringContaining('({ data: { ...data') }],
    }))

  test('a field that is set beside the data is a warning', async () =>
    expect((await editOnce(reach, 'a.yml', 'n: 1', (data) => void (data.n = 2))).warnings).toEqual([
      { path: '/a.yml', code: 'RECIPE', message: expect.stringContaining('"n" was not written') },
    ]))

  test('an error from a recipe names the file, and keeps its class', async () => {
    const error = await editOnce(reach, 'a.yml', 'a: 1', ({ data }) => data.b.c).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(TypeError)
    expect(error).toMatchObject({
      path: '/a.yml',
      message: expect.stringMatching(/^Cannot change \/a\.yml: /),
    })
  })

  test('a refusal in a table says nothing of YAML', async () => {
    const edit = editOnce(reach, 'a.csv', 'a,b\n1,2\n3\n', ({ data }) => data.forEach((row) => (row.c = 'x')))
    await expect(edit).rejects.toThrow(/nothing there\. The format cannot represent this value\.$/)
  })
})
