import { load, selectContext, selectErrors } from 'contexter-store'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { latin, utf16 } from '../support/formats.js'
import { avif, gif, jpeg, png, webp } from '../support/images.js'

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
