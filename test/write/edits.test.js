import fs from 'node:fs'
import { load } from 'contexter-store'
import { csv, pages } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder } from '../support/folders.js'
import { latin } from '../support/formats.js'
import { png } from '../support/images.js'
import { FORMATS } from './randomFiles.js'
import { runEdits } from './runEdits.js'
const set = (key, value) => (file) => void (file.data[key] = value)
const drop = (key) => (file) => void delete file.data[key]
const finish = ({ data }) => void data.done.push(data.todo.pop())

async function edited(name, content, recipe, options) {
  const dir = folder({ [name]: content })
  const store = await load(dir, options)
  const code = await store.edit(name, recipe).then(
    () => undefined,
    (error) => (error.code && error.message.includes(name) ? error.code : Promise.reject(error)),
  )
  const bytes = fs.readFileSync(`${dir}/${name}`)
  if (code) expect(bytes).toEqual(Buffer.from(content))
  return code ?? (typeof content === 'string' ? bytes.toString() : bytes)
}

test.each([
  [
    'a.yml',
    '# c\n\nz: 007\np:   1.50\r\nid: 12345678901234567890\nd: 2024-01-01\na: 1',
    set('a', 2),
    '# c\n\nz: 007\np:   1.50\r\nid: 12345678901234567890\nd: 2024-01-01\na: 2',
  ],
  ['a.yml', '\ufeffa: 1\nb: 2\r\n', set('c', 3), '\ufeffa: 1\nb: 2\r\nc: 3\r\n'],
  ['a.yml', "a: 'x' # c\n", set('a', "it's"), "a: 'it''s' # c\n"],
  ['a.yml', "a: 'x' # c\n", set('a', 'one\ntwo'), 'a: |- # c\n  one\n  two\n'],
  ['a.yml', "a: 'x' # c\n", set('a', { b: 1 }), 'a: # c\n  b: 1\n'],
  ['a.yml', 'a: x\n  # c\n', set('a', 'one\ntwo'), 'a: "one\\ntwo"\n  # c\n'],
  ['a.yml', 'a: # c\n', set('a', 'x'), 'a: x # c\n'],
  ['a.yml', 'a: [x]\n', ({ data }) => data.a.push('y, z'), 'a: [x, "y, z"]\n'],
  ['a.yml', 'a: !!int 1\n', set('a', 'x'), 'a: x\n'],
  ['a.yml', 'a: !Ref x\n', ({ data }) => (data.a['!Ref'] = 'z'), 'a: !Ref z\n'],
  ['a.yml', 'a:\n- x\n', ({ data }) => data.a.push('y, z'), 'a:\n- x\n- y, z\n'],
  ['a.yml', 'a: |\n  x\nb: 1\n  # c\n', drop('b'), 'a: |\n  x\n'],
  ['a.yml', 'a: &x 1\nb: *x\n', set('a', 2), 'UNWRITABLE'],
  ['a.yml', 'a: &x {c: 1}\nb: *x\n', ({ data }) => (data.b.c = 2), 'a: &x {c: 1}\nb:\n  c: 2\n'],
  ['a.yml', '<<: {a: 1, b: 1}\na: 2\n', drop('a'), 'UNWRITABLE'],
  ['a.yml', '<<: {a: 1}\n', set('a', 2), '<<: {a: 1}\na: 2\n'],
  [
    'a.yml',
    'l:\n  # A\n  - a # 1\n  # B\n  - b # 2\n',
    ({ data }) => data.l.reverse(),
    'l:\n  # B\n  - b # 2\n  # A\n  - a # 1\n',
  ],
  ['a.yml', '# A\n- a\n\n# B\n- b\n', ({ data }) => (data.shift(), data.push('c')), '# B\n- b\n\n- c\n'],
  ['a.yml', '- a: 1\n  b: 2\n', ({ data }) => delete data[0].a, '- b: 2\n'],
  ['a.yml', 'a: 1 # c\nb: 2\n', ({ data }) => ((data.z = data.a), delete data.a), 'z: 1 # c\nb: 2\n'],
  ['a.yml', '# c\na: 1\n', drop('a'), '# c\n{}\n'],
  ['a.yml', '{a: 1}', set('b', 2), '{a: 1, b: 2}'],
  ['a.yml', '# c\n', (file) => (file.data = { a: 1 }), '# c\na: 1\n'],
  [
    'a.yml',
    'a: 1\n---\n# c\na: 2\n',
    ({ data }) => ((data[1].a = 3), data.push({ a: 4 })),
    'a: 1\n---\n# c\na: 3\n---\na: 4\n',
  ],
  ['a.yml', 'a: 1', set('a', new Date(0)), 'a: 1970-01-01T00:00:00.000Z'],
  ['a.yml', 'a: [', set('a', 1), 'PARSE'],
  ['a.md', 'Text', set('a', 1), '---\na: 1\n---\nText'],
  ['a.md', '---\na: 1\n---\nText', drop('a'), '---\n---\nText'],
  ['a.md', '+++\na = 1\n+++', (file) => ((file.data.a = 2), (file.content = 'T')), '+++\na = 2\n+++\nT'],
  ['a.md', '{\n  "a": 1\n}\n\nT', set('b', 2), '{\n  "a": 1,\n  "b": 2\n}\n\nT'],
  ['a.md', 'T', (file) => (file.content = '---\na: 1\n---\n'), '---\n---\n---\na: 1\n---\n'],
  ['a.json', '[1,2]', ({ data }) => data.pop(), '[1]'],
  ['a.json', '{"a":1,"a":2}', set('a', 3), '{"a":1,"a":3}'],
  ['a.json', '{"a":1}', set('b', { c: [1, 2] }), '{"a":1,"b":{"c":[1,2]}}'],
  ['a.json', '{\n\t"a": 1.50\n}\n', set('b', [1]), '{\n\t"a": 1.50,\n\t"b": [\n\t\t1\n\t]\n}\n'],
  ['a.json', '[1]', set(0, NaN), 'UNWRITABLE'],
  [
    'a.json',
    '{}',
    (file) => void Object.assign(file, { data: JSON.parse('{"__proto__": 1}') }),
    '{\n  "__proto__": 1\n}',
  ],
  [
    'a.jsonc',
    '[\n  // A\n  1, // one\n  2 // two\n]',
    ({ data }) => data.reverse(),
    '[\n  2, // two\n  // A\n  1 // one\n]',
  ],
  ['a.json5', "{a: 'x', b: 0x1F,}", set('c', "it's"), "{a: 'x', b: 0x1F, c: 'it\\'s',}"],
  [
    'a.jsonl',
    '{"a":1}\n\n{ "a": 2 }',
    ({ data }) => data.push({ a: 3 }),
    '{"a":1}\n\n{ "a": 2 }\n{ "a": 3 }',
  ],
  ['a.toml', 'd = 2024-01-01 # c\n', set('d', '2025-02-02'), 'd = 2025-02-02 # c\n'],
  [
    'a.toml',
    '[t] # c\na = 1\n[t.u]\n',
    ({ data }) => ((data.v = data.t), delete data.t),
    '[v] # c\na = 1\n[v.u]\n',
  ],
  ['a.toml', 'd = 1\n', set('d', null), 'UNWRITABLE'],
  [
    'a.toml',
    'f = 1.0\n\n[t]\na.b = 1\n',
    ({ data }) => ((data.f = 2), (data.g = 1), (data.t.a.c = 2)),
    'f = 2.0\ng = 1\n\n[t]\na.b = 1\na.c = 2\n',
  ],
  [
    'a.toml',
    '# A\n[[t]]\na = 1\n\n# B\n[[t]]\na = 2\n',
    ({ data }) => (data.t.shift(), data.t.push({ b: 3 })),
    '# B\n[[t]]\na = 2\n\n[[t]]\nb = 3\n',
  ],
  [
    'a.csv',
    'Stock\n\n"item";qty\n"fig" ;3\r\n"a;b";4\n',
    ({ data }) => ((data[1].qty = '5'), data.push({ item: 'c', qty: '-3' })),
    'Stock\n\n"item";qty\n"fig" ;3\r\n"a;b";5\n"c";-3\n',
  ],
  [
    'a.csv',
    'a,b\nx,1\ny,2\n',
    ({ data }) => data.forEach((row) => ((row.n = row.a), delete row.a)),
    'n,b\nx,1\ny,2\n',
  ],
  ['a.csv', 'a,b\nx,1\n', ({ data }) => (data[0].b = '+44 20 7946 0000'), 'a,b\nx,+44 20 7946 0000\n'],
  ...['=1+1', '@SUM(A1)', '-2+3', ' +cmd|x', 5].map((cell) => [
    'a.csv',
    'a,b\nx,1\n',
    ({ data }) => (data[0].b = cell),
    'UNWRITABLE',
  ]),
  ['a.json5', '{a: 1, b: -.5, c: [+.5]}', set('a', 2), '{a: 2, b: -.5, c: [+.5]}'],
  [
    'a.json',
    '{"todo":[{"id":12345678901234567891,"p":1.50}],"done":[]}',
    finish,
    '{"todo":[],"done":[{"id":12345678901234567891,"p":1.50}]}',
  ],
  [
    'a.json',
    '{"todo":[{"id":"12345678901234567891"}],"done":[]}',
    finish,
    '{"todo":[],"done":[{"id":"12345678901234567891"}]}',
  ],
  ['a.json', '{"a":1.50}', set('b', 1.5), '{"a":1.50,"b":1.5}'],
  ['a.jsonl', '{"a":1.50}\n{}\n', ({ data }) => (data[1].b = [data.shift().a]), '{"b":[1.50]}\n'],
  [
    'a.yml',
    'todo:\n- id: 12345678901234567891\n  v: 1.10\ndone:\n- id: 1\n',
    finish,
    'todo: []\ndone:\n- id: 1\n- id: 12345678901234567891\n  v: 1.10\n',
  ],
  [
    'a.toml',
    'todo = [{ at = 2020-01-01, w = 2.0 }]\n\n[[done]]\nw = 1\n',
    finish,
    'todo = []\n\n[[done]]\nw = 1\n\n[[done]]\nat = 2020-01-01\nw = 2.0\n',
  ],
  ['a.toml', 'a = 2.0\n', set('b', 2), 'a = 2.0\nb = 2\n'],
  ['a.toml', 'a = 2.0\nb = 1\n', ({ data }) => (data.a++, data.b++), 'a = 3.0\nb = 2\n'],
  ['a.png', png(1, 1), set('a', 1), 'UNWRITABLE'],
])('%s with %j', async (name, text, recipe, expected) =>
  expect(await edited(name, text, recipe)).toBe(expected),
)

test.each([
  [
    'a.csv',
    'a,b\n1,2\n3\n',
    ({ data }) => data.forEach((row) => (row.c = 'x')),
    'data.1.b would be read back as "", and the draft has nothing there',
  ],
  ['a.yml', 'a: &x 1\nb: *x\n', set('a', 2), 'data.b would be read back as 2, and the draft has 1 there'],
  ['a.toml', 'a = 1\nd = 2020-01-01\n', set('d', '2020-02-30'), 'broken at line 2'],
])('a refusal in %s says what would go wrong', async (name, text, recipe, cause) => {
  const store = await load(folder({ [name]: text }))
  await expect(store.edit(name, recipe)).rejects.toThrow(cause)
})

test('formulas can be allowed', async () =>
  expect(
    await edited('a.csv', 'a,b\nx,1', ({ data }) => (data[0].b = '=1+1'), {
      plugins: [csv({ formulas: true })],
    }),
  ).toBe('a,b\nx,=1+1'))

test('an encoding stays, and a character that it lacks is refused', async () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
  expect(await edited('a.yml', wide('a: é\r\n'), set('b', '茶'))).toEqual(wide('a: é\r\nb: 茶\r\n'))
  expect(await edited('a.yml', latin('a: caf\xe9\n'), set('b', 'à 5 €'))).toEqual(
    latin('a: caf\xe9\nb: \xe0 5 \x80\n'),
  )
  expect(await edited('a.yml', latin('a: caf\xe9\n'), set('b', '茶'))).toBe('UNWRITABLE')
  expect(await edited('a.yml', latin('a: \x96\xbc\n'), set('b', '茶'), { encoding: 'shift_jis' })).toEqual(
    latin('a: \x96\xbc\nb: \x92\x83\n'),
  )
})

test('a draft is the file as written, and its result must pass the schema', async () => {
  const options = {
    plugins: [pages({ slots: true, constants: { site: 'S' } })],
    onFileData: (data) => ({ ...data, extra: 1 }),
    schemas: { '*.md': z.object({ title: z.string(), n: z.number().default(0) }) },
  }
  const text = '---\ntitle: {{ site }} news\n---\n{{site}}\n--- # aside\nslot: a\n---\nSide'
  const recipe = (file) => {
    expect(file).toEqual({
      data: { title: '{{ site }} news' },
      content: '{{site}}\n',
      slots: { a: { data: {}, content: 'Side' } },
    })
    file.data.title += '!'
    file.slots.a.data.wide = true
  }
  expect(await edited('a.md', text, recipe, options)).toBe(
    text.replace('news', 'news!').replace('slot: a', 'slot: a\nwide: true'),
  )
  expect(await edited('a.md', text, set('n', 'x'), options)).toBe('SCHEMA')
})

test.each(Object.keys(FORMATS))(
  'random edits of random %s files touch nothing else, and are seldom refused',
  async (format) => {
    const { cases, refusals } = await runEdits(format, 1, 400)
    expect(refusals / cases).toBeLessThan(0.01)
  },
)

test.each([
  ['a.json', '{"{{ name }}": 1}', '{"{{ name }}": 2}'],
  ['a.yml', '"{{ name }}": 1 # c\n', '"{{ name }}": 2 # c\n'],
])('in %s, a key that is a placeholder is edited in place', async (name, before, after) =>
  expect(await edited(name, before, set('{{ name }}', 2), { constants: { name: 'x' } })).toBe(after),
)

test('mixed line ends stay with their lines when thousands of lines change', async () => {
  const lines = (value) =>
    Array.from({ length: 4000 }, (_, i) => `k${i}: ${i % 2 ? value : 0}${i % 3 ? '\r\n' : '\n'}`)
  const recipe = ({ data }) => {
    for (const key in data) data[key] *= 2
  }
  expect(await edited('a.yml', lines(1).join(''), recipe)).toBe(lines(2).join(''))
})
