import { fromFiles } from 'contexter-store'
import { expect, test } from 'vitest'

const FILES = {
  '/s.json': '{"$defs": {"n": {}}}',
  '/t.json': '{"$ref": "s.json#/$defs/n"}',
  '/d/a.yml': '# yaml-language-server: $schema=../s.json\nn: 1\n',
  '/b.json': '{"$schema": "s.json"}',
}

test.each([
  ['/d/a.yml', '/a.yml', '/a.yml', '$schema=./s.json\n'],
  ['/s.json', '/z.json', '/d/a.yml', '$schema=../z.json\n'],
  ['/s.json', '/z.json', '/b.json', '"z.json"'],
  ['/s.json', '/z.json', '/t.json', '"z.json#/$defs/n"'],
])('after a move of %s to %s, %s still names its schema', async (from, to, path, text) => {
  const store = await fromFiles(FILES)
  await store.move(from, to, { updateLinks: true })
  expect((await store.read(path)).text).toContain(text)
})
