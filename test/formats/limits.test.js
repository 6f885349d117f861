import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder, parsed } from '../support/folders.js'
import { expectError } from '../support/formats.js'
import { script } from '../support/processes.js'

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
      console.log(JSON.stringify(selectErrors((await load(${JSON.stringify(dir)}, { limits: { parseMs: 600000 } })).getState())))`
  const errors = await script(source, { flags: ['--max-old-space-size=512'] })
  expect(errors.map(({ path, code, message }) => [path, code, /"limits\.(\w+)"/.exec(message)?.[1]])).toEqual(
    Object.entries(files).map(([name, [, limit]]) => [`/${name}`, 'LIMIT', limit]),
  )
})

test.each(['json', 'json5', 'yml'])('at the limit, %s is read; the option moves it', async (ext) => {
  expect(JSON.stringify((await parsed(`a.${ext}`, nested(500))).data)).toBe(nested(500))
  await expectError(`a.${ext}`, nested(4), { code: 'LIMIT' }, { limits: { depth: 3 } })
})
