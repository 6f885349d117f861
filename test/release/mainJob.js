// The main job, for any runtime: `npm run test:runtimes` runs it on Bun and Deno.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import os from 'node:os'
import { selectContext, watch } from 'contexter-store'

const dir = fs.mkdtempSync(`${os.tmpdir()}/contexter-`)
fs.mkdirSync(`${dir}/assets`)
fs.writeFileSync(`${dir}/assets/posts.yml`, 'foo: bar')
const store = watch(dir)
await store.ready
const assets = () => selectContext(store.getState()).dir.assets
const after = (event, change) => new Promise((resolve) => [store.on(event, resolve), change()])

assert.equal(assets()['posts.yml'].data.foo, 'bar')
await after('updating', () => fs.writeFileSync(`${dir}/assets/posts.yml`, 'foo: baz'))
assert.equal(assets()['posts.yml'].data.foo, 'baz')
await after('adding', () => fs.writeFileSync(`${dir}/assets/a.md`, '# A'))
assert.equal(await store.render('assets/a.md'), '<h1>A</h1>\n')
await after('deleting', () => fs.rmSync(`${dir}/assets/a.md`))
assert.deepEqual(Object.keys(assets()), ['posts.yml'])
await store.close()
fs.rmSync(dir, { recursive: true })
console.log(`The main job holds on ${navigator.userAgent}.`)
