import { expect, test } from 'vitest'
import { parsed } from '../support/folders.js'
import { expectError, readingOf } from '../support/formats.js'

test.each([
  ['a.yml', 'a: 1\ntitle: Tea: a history', 2, 'Write: title: "Tea: a history"'],
  ['a.yml', 'by: @tea', 1, 'Write: by: "@tea"'],
  ['a.yml', "t: 'It's'\nb: 1", 1, 'Write: t: "It\'s"'],
  ['a.yml', 'up: [[A]], [[B]]', 1, 'Write: up: "[[A]], [[B]]"'],
  ['a.md', '---\nlist:\n  - by: @tea\n---', 3, 'Write: - by: "@tea"'],
  ['a.json', '{"a": NaN}', 1, 'JSON has no NaN'],
  ['a.json', "{\n'a': 1}", 2, 'single quotes'],
  ['a.json', '{“a”: 1}', 1, 'curly quote'],
  ['a.json5', '{a: “b”}', 1, 'curly quote'],
  ['a.toml', 'a = “b”', 1, 'curly quote'],
  ['a.jsonl', '{\n  "a": 1\n}\n', 1, 'pretty-printed'],
  ['a.yml', 'a: 1\nkey:\xa0value\nb: 2', 2, 'no-break space'],
  ['a.yml', 'key:\xa0value', 1, 'no-break space'],
  ['a.yml', 'a:\n\xa0\xa0b: 1', 2, 'no-break space'],
  ['a.md', '---\ntitle:\xa0Tea\n---\n', 2, 'no-break space'],
  ['a.json', '{"a":\xa01}', 1, 'no-break space'],
  ['a.toml', 'a =\xa01', 1, 'no-break space'],
  ...Object.entries({ yml: 'a: 1', json: '{}', json5: '{}', jsonl: '{}', toml: 'a = 1' }).map(
    ([ext, text]) => [`a.${ext}`, `\`\`\`${ext}\n${text}\n\`\`\`\n`, 1, 'code fence'],
  ),
  ['a.toml', '# nested\nname = hello', 2, 'Invalid TOML'],
  ['a.yml', 'a: *maxDepth', 1, 'Invalid YAML'],
  ['a.toml', 'd = 2023-02-30', 1, 'no day 2023-02-30'],
])('%s: %j names its cause', (name, text, line, words) =>
  expectError(name, text, { code: 'PARSE', line, message: expect.stringContaining(words) }),
)

test('a column after TOML dates is the true one', () =>
  expectError('a.toml', 'a = [2024-01-01, 2024-01-02, oops]', { column: 30 }))

test('a no-break space inside text is text', async () => {
  expect((await parsed('a.yml', 'a: |\n  Note:\xa0oui\n  \xa0non\nb: 5\xa0km')).data).toEqual({
    a: 'Note:\xa0oui\n\xa0non\n',
    b: '5\xa0km',
  })
})

test.each([
  ['a.yml', 'note: room 007\nzip: 01234', 2],
  ['a.md', '---\nq: "x: 01"\nzip: 01234\n---\n', 3],
])('a leading zero in %s is a number, with a warning at its line', async (name, text, line) => {
  expect(await parsed(name, text)).toMatchObject({
    data: { zip: 1234 },
    warnings: [{ code: 'NUMBER', line, message: expect.stringContaining('"01234"') }],
  })
})

test.each(['+441234567', '1234e56'])('%s is a number too, with a warning', async (code) => {
  expect(await parsed('a.yml', `size: 1e6\nrise: +12\ncode: ${code}`)).toMatchObject({
    data: { size: 1e6, rise: 12, code: Number(code) },
    warnings: [{ code: 'NUMBER', line: 3, message: expect.stringContaining(`"${code}"`) }],
  })
})

test('zeros in text and in dates are no cause for one', async () => {
  expect(
    (await readingOf('a.yml', 'a: "01"\nb: 2024-01-02\nc: 0\nd: 0.5\ne: |\n  x: 01\nf: 09:30 # 007'))
      .warnings,
  ).toEqual([])
})

test.each([1e5, 2e6])('an SVG with %i bytes of attributes has its size', async (length) => {
  const { data } = await parsed(
    'a.svg',
    `<svg content="${'&lt;x&gt;'.repeat(length / 9)}" width="40px" height="30px"><g/></svg>`,
  )
  expect(data).toEqual({ dimensions: { width: 40, height: 30 } })
})

test('an alias above a broken line is not blamed for it', async () => {
  const { error } = await parsed('a.yml', 'base: &b 1\nuse: *b\nx: [oops')
  expect(error).toMatchObject({ line: 3, message: expect.not.stringContaining('quotes') })
})
