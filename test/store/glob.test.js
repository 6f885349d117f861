import picomatch from 'picomatch'
import { expect, test } from 'vitest'
import { glob } from '../../src/store/glob.ts'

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
