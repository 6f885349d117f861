import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { script } from '../support/processes.js'

test('a folder of JSON, plain YAML and front matter loads no other parser, and no feature that it did not ask for', async () => {
  const dir = folder({ 'a.json': '{"a": 1}', 'b.yml': 'b: 2', 'c.md': '---\nc: 3\n---\n', 'log.txt': '' })
  const hook = `import fs from 'node:fs'
    export function load(url, context, next) {
      fs.appendFileSync(${JSON.stringify(`${dir}/log.txt`)}, url + '\\n')
      return next(url, context)
    }`
  await script(`import { register } from 'node:module'
    register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)}))
    const { load } = await import('contexter-store')
    console.log((await load(${JSON.stringify(dir)})).getState().files.size)`)
  const packages = new Set(fs.readFileSync(`${dir}/log.txt`, 'utf8').match(/(?<=node_modules\/)[^/]+/g))
  expect([...packages].sort()).toEqual(['immer', 'reselect', 'upath', 'zustand'])
})
