import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { prelude, script } from '../support/processes.js'

test.each(['json', 'yml', 'csv'])('one value in 14 MB of %s is edited under a 512 MB heap', async (ext) => {
  const rows = Array.from({ length: 190_000 }, (_, id) => ({
    id: `r${id}`,
    name: `Name number ${id}`,
    note: `A note of some length ${id}`,
  }))
  const text = {
    json: () => JSON.stringify(rows),
    yml: () => rows.map(({ id, name, note }) => `- id: ${id}\n  name: ${name}\n  note: ${note}\n`).join(''),
    csv: () =>
      `id,name,note\n${rows.map((row) => `${Object.values(row)}${' and more'.repeat(2)}\n`).join('')}`,
  }[ext]()
  const dir = folder({ [`a.${ext}`]: text })
  const source = `${prelude(dir)}
    await (await load(dir)).edit('a.${ext}', ({ data }) => void (data[100000].id = 'changed'))
    print(1)`
  await script(source, { flags: ['--max-old-space-size=512'] })
  expect(fs.readFileSync(`${dir}/a.${ext}`, 'utf8') === text.replace('r100000', 'changed')).toBe(true)
})

test('an edit that cannot fit in memory is refused with LIMIT', async () => {
  const dir = folder({ 'a.json': JSON.stringify(Array.from({ length: 2e6 }, (_, i) => i)) })
  const source = `${prelude(dir)}
    const edit = (await load(dir)).edit('a.json', () => ({ data: { wrapped: Array.from({ length: 2e6 }, (_, i) => -i) } }))
    print(await edit.catch((error) => error.code))`
  expect(await script(source, { flags: ['--max-old-space-size=256'] })).toBe('LIMIT')
})
