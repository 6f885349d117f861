import { expect, test } from 'vitest'
import { compare, compareGenerated } from './plainYamlCases.js'

test('the fast reader agrees with js-yaml on generated and mutated texts, and takes many of them', () => {
  expect(compareGenerated(60_000)).toBeGreaterThan(15_000)
})

test('it takes what real files are made of', () => {
  const text = `# People
id: ocd/1
since: 2019-01-07
links:
- url: https://example.com/a#b # home
  note: 'it''s a long
    text'
bio: wrapped over
  two lines
tags: [a, "b c", 1]
empty:
text: |
  kept
`
  expect(compare(text)).toBe(true)
})
