import { describe, expect, test } from 'vitest'
import { parsed } from '../support/folders.js'
import { expectError, latin, utf16, utf32 } from '../support/formats.js'
import { png } from '../support/images.js'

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
