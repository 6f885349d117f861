import fs from 'node:fs'
import fc from 'fast-check'
import { load, selectContext, selectErrors } from 'contexter-store'
import { describe, expect, test } from 'vitest'
import { folder, parsed } from './support/folders.js'
import { avif, gif, jpeg, png, webp } from './support/images.js'
import { script } from './support/processes.js'

const latin = (text) => Buffer.from(text, 'latin1')
const utf16 = (text) => Buffer.from(text, 'utf16le')
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (char) => char.codePointAt(0)).buffer)

async function expectError(name, content, error, options) {
  const state = (await load(folder({ [name]: content, 'fine.json': '1' }), options)).getState()
  expect(selectErrors(state)).toEqual([expect.objectContaining({ path: `/${name}`, ...error })])
  expect(selectContext(state).unknowns.map((file) => file.path.base)).toEqual([name])
  expect(selectContext(state).dir['fine.json'].data).toBe(1)
}

const VALUE = { name: 'café', city: 'Köln' }
const SAMPLES = {
  'a.json': ['{\n"name": "café",\n"city": "Köln"\n}\n', VALUE],
  'a.jsonc': ['// note\n{"name": "café",\n"city": "Köln",}\n', VALUE],
  'a.json5': ["// note\n{name: 'café',\ncity: 'Köln'}\n", VALUE],
  'a.jsonl': ['{"name": "café", "city": "Köln"}\n\n1\n', [VALUE, 1]],
  'a.yaml': ['name: café\ncity: Köln\n', VALUE],
  'a.toml': ['name = "café"\ncity = "Köln"\n', VALUE],
  'a.csv': ['name,city\ncafé,Köln\n', [VALUE]],
  'a.tsv': ['name\tcity\ncafé\tKöln\n', [VALUE]],
  'a.md': ['---\nname: café\ncity: Köln\n---\nBody\n', VALUE],
  'a.html': ['+++\nname = "café"\ncity = "Köln"\n+++\nBody\n', VALUE],
}
const SAVED_AS = {
  'UTF-8 with a BOM': (text) => `\uFEFF${text}`,
  'UTF-16 LE with a BOM': (text) => utf16(`\uFEFF${text}`),
  'UTF-16 BE with a BOM': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 LE': utf16,
  'UTF-16 BE': (text) => utf16(text).swap16(),
  'UTF-32': (text) => utf32(`\uFEFF${text}`),
  'Windows-1252': latin,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
}

describe.each(Object.entries(SAMPLES))('text in %s', (name, [text, data]) => {
  test.each(Object.keys(SAVED_AS))('%s', async (how) => {
    const file = await parsed(name, SAVED_AS[how](text))
    expect(file.error).toBeUndefined()
    expect(file.data).toStrictEqual(data)
    if (file.type === 'page') expect(file.content.trim()).toBe('Body')
  })
  test('a name in capitals', async () => expect((await parsed(name.toUpperCase(), text)).data).toEqual(data))
  test('binary content', () => expectError(name, png(3, 3), { code: 'BINARY' }))
})

describe('legacy encodings', () => {
  test.each([
    ['\x93caf\xe9\x94 \x96 5\x80', '“café” – 5€'],
    [
      'informa\xe7\xe3o, c\x9cur, Gr\xfc\xdfe, \xab\xa0\xe9t\xe9\xa0\xbb, 5 m\xb2, \xbfQu\xe9?',
      'informação, cœur, Grüße, «\xa0été\xa0», 5 m², ¿Qué?',
    ],
    ['<meta charset="windows-1251">\xcf\xf0\xe8\xe2\xe5\xf2', '<meta charset="windows-1251">Привет'],
    ['C\x8cUR', 'CŒUR'],
    ['\xef\xbf\xbd', '\uFFFD'],
  ])('%j is read', async (bytes, text) => expect((await parsed('a.html', latin(bytes))).content).toBe(text))

  test.each([
    ['Windows-1251', '\xcf\xf0\xe8\xe2\xe5\xf2'],
    ['Windows-1250', 'Za\xbf\xf3\xb3\xe6 g\xea\x9cl\xb9'],
    ['Shift JIS', '\x82\xb1\x82\xf1\x82\xc9\x82\xbf\x82\xcd'],
    ['Shift JIS kanji', '\x93\xfa\x96\x7b\x8c\xea'],
    ['GBK', '\xc4\xe3\xba\xc3\xca\xc0\xbd\xe7'],
    ['short GBK', '\xc4\xe3\xba\xc3'],
    ['EUC-KR', '\xbe\xc8\xb3\xe7\xc7\xcf\xbc\xbc\xbf\xe4'],
    ['damaged UTF-8', 'caf\xc3\xa9 and caf\xe9'],
  ])('%s is an error', (_name, bytes) =>
    expectError('a.yml', latin(`a: 1\nb: ${bytes}\n`), { code: 'ENCODING', line: 2 }),
  )
})

const BIG = '8421999999999995999'
const PROTO = JSON.parse('{"__proto__": {"x": 1}}')

describe('values', () => {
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
    expect([file.type, file.error, file.data]).toStrictEqual(['datafile', undefined, data])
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
    expect([data.x, {}.x]).toEqual([undefined, undefined])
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
})

describe('pages', () => {
  const A = { title: 'A' }
  const asBody = (text) => [text, {}, text]
  test.each([
    asBody('# Plain\n'),
    ['---\n---\nText', {}, 'Text'],
    ['---\n# only a comment\n---\nText', {}, 'Text'],
    ['---\r\ntitle: "A"\r\n---\r\n', A, ''],
    ['\uFEFF\n\n---  \ntitle: A\n--- \nText', A, 'Text'],
    ['---\ntitle: A\n...\nText', A, 'Text'],
    ['---\n\ntitle: A\n\n---', A, ''],
    ['---json\n{"title": "A"}\n---\n', A, ''],
    [
      '---\ntitle: A\n---\nOne\n\n---\n\n```\n---\nb: 1\n---\n```',
      A,
      'One\n\n---\n\n```\n---\nb: 1\n---\n```',
    ],
    ['---\n\n# settings\n\ntitle: A\n---', A, ''],
    ['---\n\nTitle: A\nDraft: true\n\n---', { Title: 'A', Draft: true }, ''],
    asBody('---\n# A heading\n\nNote: mind the gap\n'),
    asBody('---\n\nSome prose.\n'),
    asBody('---\nSome prose, and *more*.\n\n---\n\nAfter.'),
    asBody('---\n\nNote: mind the gap\n\n---\n'),
    asBody('---\n\n# A heading\n\n---\n'),
    asBody('-----\ntitle: A\n'),
  ])('%j', async (text, data, content) => {
    for (const ext of ['md', 'markdown', 'mdown', 'mdx', 'html', 'htm']) {
      const file = await parsed(`a.${ext}`, text)
      expect([file.type, file.data, file.content]).toEqual(['page', data, content])
    }
  })
})

describe('tables', () => {
  const ROWS = [{ id: '007', price: '1,5' }]
  test.each([
    ['id,price\n007,"1,5"\n', ROWS],
    ['id;price\n007;1,5\n', ROWS],
    ['id\tprice\n007\t1,5\n', ROWS],
    ['sep=;\nid;price\n007;1,5\n', ROWS],
    ['\nid;price\n\n;\n007;1,5\n;\n', ROWS],
    ['Prices, May\n\nid;price\n007;1,5\n', ROWS],
    ['Price list;\nid;price\n007;1,5\n', ROWS],
    ['Prices\nid,price\n007,"1,5"\n', ROWS],
    ['id;price;\n007;1,5;\n', ROWS],
    ['a,b\n"x\n""y""",2\n', [{ a: 'x\n"y"', b: '2' }]],
    ['a,a,,a_2\n1,2,3,4\n', [{ a: '1', a_3: '2', column_3: '3', a_2: '4' }]],
    ['name,\nAda,1\n', [{ name: 'Ada', column_2: '1' }]],
    ['name\nAda\nGrace;Hopper\nAlan\n', [{ name: 'Ada' }, { name: 'Grace;Hopper' }, { name: 'Alan' }]],
    ['a\tb\n"Hi" she said\t2\n', [{ a: '"Hi" she said', b: '2' }]],
    [
      'Item;Price, EUR\nTea;1,5\nMilk;2,25',
      [
        { Item: 'Tea', 'Price, EUR': '1,5' },
        { Item: 'Milk', 'Price, EUR': '2,25' },
      ],
    ],
    ['mail\na@x;b@x\nc@x;d@x\n', [{ mail: 'a@x;b@x' }, { mail: 'c@x;d@x' }]],
    [
      'Full name,\nAnn,admin\nBob,user',
      [
        { 'Full name': 'Ann', column_2: 'admin' },
        { 'Full name': 'Bob', column_2: 'user' },
      ],
    ],
    ['Sales,,\n,2020,2021\nNorth,1,2', [{ column_1: 'North', 2020: '1', 2021: '2' }]],
    ['Prices,\nitem,price\ntea,2', [{ item: 'tea', price: '2' }]],
    ['a,b\n', []],
    ['', []],
  ])('%j', async (text, data) => expect((await parsed('a.csv', text)).data).toEqual(data))

  test('a column may be called __proto__', async () => {
    expect(JSON.stringify((await parsed('a.csv', '__proto__,b\n1,2')).data)).toBe(
      '[{"__proto__":"1","b":"2"}]',
    )
  })
})

describe('images', () => {
  const svg = (attributes, inside = '') =>
    `<?xml version="1.0"?>\n<!-- <svg width="1"> -->\n<svg ${attributes}>${inside}</svg>`
  const IMAGES = {
    'a.png': png(40, 30),
    'a.jpg': jpeg(40, 30),
    'a.gif': gif(40, 30),
    'a.webp': webp(40, 30),
    'a.avif': avif(40, 30),
    'a.svg': Buffer.from(svg('width="40" height="30"', '<g/>'.repeat(20))),
  }

  test.each([
    ...Object.entries(IMAGES),
    ['turned.jpeg', jpeg(30, 40, 6)],
    ['turned.avif', avif(30, 40, 1)],
    ['spaced.svg', svg('aria-label="a > b" width = "40"\nheight = "30"')],
    ['box.svg', svg('viewBox="0 0 40 30" stroke-width="2"')],
    ['percent.svg', svg('width="100%" height="100%" viewBox="0,0,40,30"')],
    ['wide.svg', utf16(`\uFEFF${svg('width="40px" height="30px"')}`)],
    ['really-png.jpg', png(40, 30)],
    ['trailer.jpg', Buffer.concat([jpeg(40, 30), Buffer.alloc(99_000, 'trailer')])],
  ])('%s', async (name, bytes) => {
    expect(await parsed(name, bytes)).toMatchObject({
      type: 'image',
      data: { dimensions: { width: 40, height: 30 } },
    })
  })

  test.each(Object.entries(IMAGES))('a truncated %s', async (name, bytes) => {
    for (const length of [12, bytes.length - 14])
      await expectError(name, bytes.subarray(0, length), { code: 'PARSE' })
  })

  test('an SVG font is unknown, and no error', async () => {
    const file = await parsed('font.svg', svg('', '<defs><font id="f"><glyph d="M0 0"/></font></defs>'))
    expect([file.type, file.error]).toEqual(['unknown', undefined])
  })

  test('a large image is not read whole', async () => {
    const dir = folder({ 'a.png': png(40, 30) })
    fs.truncateSync(`${dir}/a.png`, 3e9)
    expect(
      selectContext((await load(dir, { limits: { fileBytes: 1e5 } })).getState()).images[0].data.dimensions
        .width,
    ).toBe(40)
  })
})

describe('limits', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth)
  const bomb = Array.from(
    { length: 12 },
    (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : 'x')}]`,
  ).join('\n')

  test('past one, a file gets an error that names the option, within a small heap', async () => {
    const files = {
      'aliases.md': [`---\n${bomb}\n---\n`, 'aliasChars'],
      'aliases.yml': [bomb, 'aliasChars'],
      'aliases2.yml': [`a: &a ${'x'.repeat(1e5)}\nb: [${Array(2000).fill('*a')}]`, 'aliasChars'],
      'big.json': ['', 'fileBytes'],
      'deep.json': [nested(3e7), 'depth'],
      'deep.json5': [nested(3e6), 'depth'],
      'deep.jsonl': [nested(1e5), 'depth'],
      'deep.toml': [`a = ${nested(1e5)}`, 'depth'],
      'deep.yml': [nested(1e6), 'depth'],
      'deep2.json': [nested(501), 'depth'],
      'deep2.json5': [nested(1e5), 'depth'],
      'deep2.toml': [`${'a.'.repeat(1e4)}a = 1`, 'depth'],
    }
    const dir = folder(Object.fromEntries(Object.entries(files).map(([name, [text]]) => [name, text])))
    fs.truncateSync(`${dir}/big.json`, 2e9)
    fs.writeFileSync(`${dir}/within.md`, Buffer.alloc(64e6, 'caf\xe9 ', 'latin1'))
    const source = `import { load, selectErrors } from 'contexter-store'
      console.log(JSON.stringify(selectErrors((await load(${JSON.stringify(dir)})).getState())))`
    const errors = await script(source, { flags: ['--max-old-space-size=512'] })
    expect(
      errors.map(({ path, code, message }) => [path, code, /"limits\.(\w+)"/.exec(message)?.[1]]),
    ).toEqual(Object.entries(files).map(([name, [, limit]]) => [`/${name}`, 'LIMIT', limit]))
  })

  test.each(['json', 'json5', 'yml'])('at the limit, %s is read; the option moves it', async (ext) => {
    expect(JSON.stringify((await parsed(`a.${ext}`, nested(500))).data)).toBe(nested(500))
    await expectError(`a.${ext}`, nested(4), { code: 'LIMIT' }, { limits: { depth: 3 } })
  })
})

test('any bytes give a value or a clear error', async () => {
  const pieces = [
    '---',
    '+++',
    '...',
    '\n',
    '\n',
    '\r',
    'a: ',
    'b = 1',
    '"',
    ',',
    ';',
    '\t',
    'sep=',
    '[',
    '{',
    '&x ',
    '*x',
    ' ',
    'é',
    '\0',
    '\uFEFF',
    '1',
    'js',
    '<svg ',
    '>',
  ]
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' })
    .map((parts) => parts.join(''))
  const damaged = fc
    .tuple(fc.constantFrom(png(2, 2), jpeg(2, 2), gif(2, 2), webp(2, 2), avif(2, 2)), fc.nat(90), fc.nat(255))
    .map(([bytes, at, byte]) => Uint8Array.from(bytes, (old, i) => (i === at ? byte : old)))
  const bytes = fc.oneof(
    text,
    text,
    text.map(utf16),
    text.map(latin),
    fc.uint8Array({ maxLength: 60 }),
    damaged,
  )
  const samples = fc.sample(bytes, { seed: 7, numRuns: 700 })
  const exts = ['md', 'csv', 'tsv', 'json', 'json5', 'jsonl', 'yml', 'toml', 'svg', 'png']
  const dir = folder(
    Object.fromEntries(samples.flatMap((sample, i) => exts.map((ext) => [`${i}.${ext}`, sample]))),
  )
  const state = (await load(dir)).getState()
  expect(state.files.size).toBe(samples.length * exts.length + 1)
  expect(
    selectErrors(state).filter(({ code }) => !['PARSE', 'EMPTY', 'BINARY', 'ENCODING'].includes(code)),
  ).toEqual([])
  expect(selectContext(state).pages.filter((page) => page.content.includes('\uFFFD'))).toEqual([])
})
