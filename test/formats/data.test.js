import { load, selectContext, selectErrors } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'
import { expectError } from '../support/formats.js'

const BIG = '8421999999999995999'
const PROTO = JSON.parse('{"__proto__": {"x": 1}}')

test.each([
  ['tsconfig.json', '{ /* a */ "a": [1,], // b\n}', { a: [1] }],
  ['a.ndjson', '1\n\n  \n{"a": 2}', [1, { a: 2 }]],
  ['a.yml', '', null],
  ['a.yml', '# nothing\n', null],
  ...['json', 'yml', 'json5'].flatMap((ext) =>
    [false, 0, 'text', null].map((value) => [`a.${ext}`, JSON.stringify(value), value]),
  ),
  [
    'a.yml',
    '[-.5, +.5e1, .5, -., ~, Null, TRUE, tRue, 0x1F]',
    [-0.5, 5, 0.5, '-.', null, null, true, 'tRue', 31],
  ],
  [
    'a.yml',
    '[0, -0, -0.0, 007, -12.50, 0.1, 1., 1.2.3, 999999999999999, 9007199254740993]',
    [0, 0, -0, 7, -12.5, 0.1, 1, '1.2.3', 999999999999999, '9007199254740993'],
  ],
  ['a.yml', '[!!int "3", !!float 1, !!str 1, !!null ~]', [3, 1, '1', null]],
  ['a.yml', 'a: 1\n---\nnull # nothing', [{ a: 1 }, null]],
  ['a.json5', '[0xFFFFFFFFFFFFFFFFF, -0xFF]', ['0xFFFFFFFFFFFFFFFFF', -255]],
  ['a.yml', 'date: 2023-08-23', { date: '2023-08-23' }],
  ['a.yml', 'country: NO\non: push\ntime: 12:30', { country: 'NO', on: 'push', time: '12:30' }],
  ['a.yml', `id: ${BIG}\nsmall: 9007199254740991`, { id: BIG, small: 9007199254740991 }],
  [
    'a.json',
    `{"id":${BIG},"n":[-${BIG}, 0.12345678901234567],"s":" ${BIG} "}`,
    { id: BIG, n: [`-${BIG}`, 0.12345678901234566], s: ` ${BIG} ` },
  ],
  ['a.json', BIG, BIG],
  ['a.jsonl', `{"id": ${BIG}}`, [{ id: BIG }]],
  ['a.json5', `{id: ${BIG}, /* ' */ s: '${BIG}'}`, { id: BIG, s: BIG }],
  ['a.toml', `id = ${BIG}`, { id: BIG }],
  [
    'a.toml',
    't = [2023-08-23 07:30:00.123456Z] # 12:00\ns = "at 12:00"\nm = """\n"2020-01-01"""\n2020-01-01 = 1',
    { t: ['2023-08-23 07:30:00.123456Z'], s: 'at 12:00', m: '"2020-01-01', '2020-01-01': 1 },
  ],
  ['a.yml', 'a: &a {x: 1}\nb: {<<: *a}', { a: { x: 1 }, b: { x: 1 } }],
  ['a.yml', 'tags: [\n  a,\n  b\n]', { tags: ['a', 'b'] }],
  ['a.yml', 'a: 1\n---\nb: 2\n---\n', [{ a: 1 }, { b: 2 }]],
  ['a.yml', '---\na: 1\n---\n', { a: 1 }],
  [
    'a.yml',
    'x: !Ref y\nz: 1\nj: !Join [a, !Sub {b: c}]',
    { x: { '!Ref': 'y' }, z: 1, j: { '!Join': ['a', { '!Sub': { b: 'c' } }] } },
  ],
  [
    'a.yml',
    'f: !!js/function "() => 1"\nt: !!timestamp 2020-01-01\ns: !!str 1',
    { f: { '!!js/function': '() => 1' }, t: '2020-01-01', s: '1' },
  ],
  [
    'a.toml',
    'd = 2023-08-23\nt = 07:30:00\no = 2023-08-23T07:30:00+02:00',
    { d: '2023-08-23', t: '07:30:00', o: '2023-08-23T07:30:00+02:00' },
  ],
])('%s: %j', async (name, text, data) => {
  const file = await parsed(name, text)
  expect(file.type).toBe('datafile')
  expect(file.error).toBeUndefined()
  expect(file.data).toStrictEqual(data)
})

test.each([
  ['a.json', '{"__proto__": {"x": 1}}'],
  ['a.jsonc', '{"__proto__": {"x": 1},}'],
  ['a.json5', '{__proto__: {x: 1}}'],
  ['a.yml', '__proto__: {x: 1}'],
  ['a.yml', '<<: {__proto__: {x: 1}}'],
  ['a.toml', '__proto__.x = 1'],
  ['a.md', '---\n__proto__: {x: 1}\n---'],
])('%s: __proto__ is an own key in %j', async (name, text) => {
  const { data } = await parsed(name, text)
  expect(JSON.stringify(data)).toBe(JSON.stringify(PROTO))
  expect(data.x).toBeUndefined()
  expect({}.x).toBeUndefined()
})

test.each([
  ['a.json', '', { code: 'EMPTY', message: expect.stringContaining('empty') }],
  ['a.jsonc', '// nothing\n', { code: 'EMPTY' }],
  ['a.json', '{\n  "a": 1\n  "b": 2\n}', { code: 'PARSE', line: 3, column: 3 }],
  ['a.json', '{} {}', { code: 'PARSE', line: 1 }],
  ['a.json5', '{\n a: ,\n}', { code: 'PARSE', line: 2 }],
  ['a.jsonl', '1\n\n{"a": }\n', { code: 'PARSE', line: 3 }],
  ['a.yml', 'a: 1\na: 2', { code: 'PARSE', line: 2 }],
  ['a.yml', 'a: &a [*a]', { code: 'PARSE', message: expect.stringContaining('alias') }],
  ['a.toml', 'a = 1\na = 2', { code: 'PARSE', line: 2 }],
  ['a.md', '---js\n{ title: process.exit() }\n---\n', { code: 'PARSE', line: 1 }],
  ['a.md', '---\ntitle: A\n', { code: 'PARSE', message: expect.stringContaining('closing') }],
  ['a.md', '\n---\ntitle: A\ntitle: B\n---\n', { code: 'PARSE', line: 4 }],
  ['a.md', '---\n# settings\n\ntitle: "A\ndraft: true\n---', { code: 'PARSE' }],
  ['a.md', '---\n# settings\n\ntitle: A\n', { code: 'PARSE' }],
  ['a.md', '---\ntitle:A\n---\n', { code: 'PARSE' }],
  ['a.md', '---\ntitle: {{ site.name }}\n---\n', { line: 2, message: expect.stringContaining('quotes') }],
  ['a.yml', 'a:\n  {{ x }}', { line: 2, message: expect.stringContaining('quotes') }],
  ['a.yml', 'b: 1\na: !Sub {{ x }}', { line: 2, message: expect.stringContaining('quotes') }],
  ['a.yml', '? a: 1\n: x', { message: expect.stringContaining('a key must be text') }],
  ['a.yml', '!Ref x: 1', { message: expect.stringContaining('a key must be text') }],
  ['a.toml', 'a = 1\nd = 2020-13-45', { code: 'PARSE', line: 2 }],
  ['a.toml', 't = 99:99:99', { code: 'PARSE', line: 1 }],
  ['a.md', '\x01\x02\x03\x04', { code: 'BINARY' }],
  ['a.md', '+++\ntitle = \n+++\n', { code: 'PARSE', line: 2 }],
  [
    'a.csv',
    'sep=,\na,b\n"x\ny",2\n1,2,3\n',
    { code: 'PARSE', line: 5, message: expect.stringContaining('Row 3') },
  ],
  ['a.csv', 'a,b\n1,"2\n3,4\n', { code: 'PARSE', line: 2 }],
])('%s: %j is an error', expectError)

test('two files with the same broken front matter are two errors', async () => {
  const text = '---\na: [\n---\n'
  expect(
    selectErrors((await load(folder({ 'a.md': text, 'b.md': text }))).getState()).map(({ path }) => path),
  ).toEqual(['/a.md', '/b.md'])
})

test('constants fill datafiles by an option of their own, and an edit keeps them as written', async () => {
  const dir = folder({ 'a.yml': 'a: {{ site }} news\n', 'b.json': '["{{site}}"]', 'c.md': '{{ site }}' })
  const store = await load(dir, { constants: { site: 'S: "x"' } })
  const { dir: tree } = selectContext(store.getState())
  expect(tree['a.yml'].data).toEqual({ a: 'S: "x" news' })
  expect(tree['b.json'].data).toEqual(['S: "x"'])
  expect(tree['c.md'].content).toBe('{{ site }}')
  await store.edit('a.yml', ({ data }) => (data.a += '!'))
  expect((await store.read('a.yml')).text).toBe('a: {{ site }} news!\n')
})
