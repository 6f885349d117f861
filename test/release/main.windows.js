// Runs on Windows Node, by `npm run test:windows`. Vitest's native parts are not installed for Windows under Wine.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { load, selectContext, selectNode, selectUi, watch } from 'contexter-store'

const CLI = path.resolve(import.meta.dirname, '../../dist/cli.js')
/** An empty drive, other than that of the temporary folder. */
const DRIVE = process.env.TEST_DRIVE
const temporary = () => fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'contexter-')))

function filled(dir, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true })
    fs.writeFileSync(path.join(dir, name), text)
  }
  return dir
}

async function until(read, expected) {
  for (const end = Date.now() + 30_000; read() !== expected && Date.now() < end;) await setTimeout(10)
  assert.equal(read(), expected)
}

function command(t, args, cwd) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, stdio: 'ignore' })
  t.after(() => child.kill())
  return child
}

const textIn = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8').replace(/\s/g, '') : '')
const SITE = { 'assets/posts.yml': 'foo: bar', 'assets/a.md': '# A', 'app/[id].md': '', 'app/i.md': '' }
// Wine's recursive watch reports only the top folder.
const chokidar = process.env.WINEPREFIX ? { backend: 'native' } : {}

test('this is Windows', () => assert.equal(process.platform, 'win32'))

test('the main job: an edit, an addition and a deletion arrive', async (t) => {
  const dir = filled(temporary(), SITE)
  const store = watch(dir, { chokidar })
  t.after(store.close)
  await store.ready
  const assets = () => selectContext(store.getState()).dir.assets
  assert.equal(assets()['posts.yml'].path.full, `${dir.replaceAll('\\', '/')}/assets/posts.yml`)
  filled(dir, { 'assets/posts.yml': 'foo: baz', 'assets/new/b.json': '2' })
  fs.rmSync(`${dir}\\assets\\a.md`)
  await until(() => assets()['posts.yml'].data.foo, 'baz')
  await until(() => assets().new?.['b.json'].data, 2)
  await until(() => assets()['a.md'], undefined)
})

test('by default, a folder that holds others can be renamed while it is watched', async (t) => {
  const dir = filled(temporary(), { 'a/b/c.json': '1' })
  const store = watch(dir)
  t.after(store.close)
  await store.ready
  fs.renameSync(`${dir}\\a`, `${dir}\\z`)
  await until(() => selectNode(store.getState(), 'z/b/c.json')?.data, 1)
})

test("a drive's root is read and watched, from a folder on it", async (t) => {
  filled(`${DRIVE}\\`, { 'top.json': '1', 'sub/a.json': '1' })
  process.chdir(`${DRIVE}\\sub`)
  t.after(() => process.chdir(os.tmpdir()))
  const paths = selectContext((await load(`${DRIVE}\\`)).getState()).datafiles.map((file) => file.path.full)
  assert.deepEqual(paths, [`${DRIVE}/sub/a.json`, `${DRIVE}/top.json`])
  const store = watch(`${DRIVE}\\`, { chokidar })
  t.after(store.close)
  await store.ready
  filled(`${DRIVE}\\`, { 'top.json': '2', 'sub/a.json': '2' })
  await until(
    () =>
      selectContext(store.getState())
        .datafiles.map((file) => file.data)
        .join(),
    '2,2',
  )
})

test('a path may have backslashes', async () => {
  const store = await load(filled(temporary(), SITE))
  store.setUi('assets\\posts.yml', { open: true })
  assert.equal(selectNode(store.getState(), '.\\assets\\posts.yml').data.foo, 'bar')
  assert.deepEqual(selectUi(store.getState(), '\\assets\\posts.yml'), { open: true })
  assert.equal(await store.render('assets\\a.md'), '<h1>A</h1>\n')
})

test('so may a pattern, and its escapes still work', async () => {
  const dir = filled(temporary(), SITE)
  const namesWith = async (options) => {
    const { datafiles, pages } = selectContext((await load(dir, options)).getState())
    return [...datafiles, ...pages].map((file) => file.path.base).join(' ')
  }
  assert.equal(await namesWith({ include: 'assets\\posts.yml' }), 'posts.yml')
  assert.equal(await namesWith({ include: 'assets\\*.md' }), 'a.md')
  assert.equal(await namesWith({ ignored: ['app\\', 'assets\\posts.yml'] }), 'a.md')
  assert.equal(await namesWith({ include: 'app/\\[id\\].md' }), '[id].md')
  assert.equal(await namesWith({ include: 'app\\\\[id\\].md' }), '[id].md')
  execFileSync(
    process.execPath,
    [CLI, 'write', dir, '--data', '--ignore', 'assets\\posts.yml', '--out', `${dir}.json`],
    { stdio: 'ignore' },
  )
  assert.deepEqual(Object.keys(JSON.parse(textIn(`${dir}.json`)).assets), ['a.md'])
})

test('write does not read its own output, under any spelling', async (t) => {
  const site = filled(temporary(), { 'c/a.json': '1' })
  command(t, ['write', `${site.toLowerCase()}\\C`, '--data', '--watch', '--out', 'c\\out.json'], site)
  await until(() => textIn(`${site}\\c\\out.json`), '{"a.json":1}')
  filled(site, { 'c/a.json': '2' })
  await until(() => textIn(`${site}\\c\\out.json`), '{"a.json":2}')
})

test('write outlasts a reader that holds its output', async (t) => {
  const site = filled(temporary(), { 'c/a.json': '1' })
  command(t, ['write', 'c', '--data', '--watch', '--out', 'out.json'], site)
  await until(() => textIn(`${site}\\out.json`), '{"a.json":1}')
  for (const heldMs of [300, 3000]) {
    const held = fs.openSync(`${site}\\out.json`, 'r')
    filled(site, { 'c/a.json': `${heldMs}` })
    await setTimeout(heldMs)
    fs.closeSync(held)
    await until(() => textIn(`${site}\\out.json`), `{"a.json":${heldMs}}`)
  }
})

test('types imports a config on another drive by its whole path', async (t) => {
  const config =
    "export default { schemas: { '*.json': { '~standard': { validate: (value) => ({ value }) } } } }"
  const site = filled(temporary(), { 'c/a.json': '1', 'contexter.config.mjs': config })
  const out = `${DRIVE}\\env.d.ts`
  assert.deepEqual(await once(command(t, ['types', 'c', '--out', out], site), 'exit'), [0, null])
  assert.ok(
    textIn(out).includes(`from"${site.replaceAll('\\', '/').replace(/\s/g, '')}/contexter.config.mjs"`),
  )
})
