import picomatch from 'picomatch'
import { expect, test } from 'vitest'
import { glob } from '../../src/util/glob.ts'
import { toMatcher } from '../../src/util/pattern.ts'
import { smallGlob } from '../../src/util/smallGlob.ts'
import { seeded } from '../support/random.js'

const GLOBS = [
  '*',
  '**',
  '*.md',
  '**/*',
  '**/*.md',
  '**/.*',
  '.*',
  '*.*',
  'a',
  'a/**',
  'a/*',
  '**/a/**',
  'a/**/*.{md,yml}',
  '!(a)/*',
  '?.md',
  '[ab].md',
  '[id].md',
  '(blog)/[id].md',
  '{a,b/c}',
  'a{',
  'a(',
  '[a',
  '+(a|b).md',
  '/tmp/**/*.md',
]
const PATHS = [
  'a',
  'a.md',
  '.a.md',
  'b.md',
  'a/b.md',
  'a/.b/c.yml',
  'b/c',
  'b/a/c.md',
  '[id].md',
  '(blog)/[id].md',
  'a{',
  'a(',
  '[a',
  '/tmp/.x/a.md',
]

test.each(GLOBS)('%s matches what picomatch itself matches', (text) => {
  const theirs = picomatch(text, { dot: true })
  expect(PATHS.filter(glob(text))).toEqual(PATHS.filter((path) => theirs(path)))
})

test("a mirror's globs match what picomatch's do", () => {
  const random = seeded(1)
  const parts = [
    'a',
    'b',
    'c',
    '*',
    '*',
    '**',
    '**',
    '*.md',
    '*.{md,yml}',
    '?.md',
    'a*',
    '*b*',
    '[ab]',
    '[a-c].md',
    '[^a]*',
    '{a,b}',
    '{a,b/c}',
    '{a..c}',
    '!(a)',
    '!(a|b).md',
    '@(a|b)',
    '+(a|b).md',
    '(a|b)',
    '.*',
    '\\(blog\\)',
    '[[:alpha:]]',
    '{*.md,*.yml}',
  ]
  const names = ['a', 'b', 'c', 'ab', 'a.md', 'b.md', 'c.yml', 'ab.md', '.a', '.b.md', '(blog)', 'x y']
  const pathOf = (list) => Array.from({ length: 1 + random.below(3) }, () => random.pick(list)).join('/')
  const paths = [...PATHS.slice(0, -1), ...Array.from({ length: 300 }, () => pathOf(names))]
  for (const text of [...GLOBS, ...Array.from({ length: 1500 }, () => pathOf(parts))]) {
    expect(text).toEqual(text)
    expect(paths.filter(smallGlob(text))).toEqual(paths.filter(glob(text)))
  }
})

test.each(['{1..10}.md', '{01..12}', '{1..3,5}'])(
  'the range in %s is an error, in Node and in a mirror',
  (text) => {
    for (const library of [glob, smallGlob])
      expect(() => toMatcher(text, library)).toThrow(`The glob "${text}"`)
  },
)
