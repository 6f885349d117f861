import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import Contexter from 'contexter-store/contexter'
import hug from 'contexter-store/tree-hugger'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { opened, warnings } from '../support/legacy.js'
import { script } from '../support/processes.js'

test('require gives the class and the function themselves', () => {
  const require = createRequire(import.meta.url)
  expect(require('contexter-store/contexter')).toEqual(Contexter)
  expect(require('contexter-store/tree-hugger')).toEqual(hug)
})

const SITE = {
  'site/assets/posts.yml':
    'date: 2023-08-23\nn: [010, 12:30, 1_000, 0x1F, 1.5e3, 0o7, 09, -.inf, no]\nm: {<<: {a: 1}}',
  'site/assets/gone.json': '[1]',
  'site/.hidden/a.json': '{"a": 1}',
  'site/skip/b.json': '1',
  'site/note.txt': 'one',
  'site/declined.txt': 'no',
  'site/page.md': '# Hi',
}

// The original cannot be closed and keeps module-wide state, so each side runs in a process of its own.
const run = (name, config) =>
  script(`
      import fs from 'node:fs'
      import { createRequire } from 'node:module'
      import { setTimeout } from 'node:timers/promises'
      const Contexter = createRequire(process.cwd() + '/')(${JSON.stringify(name)})
      process.chdir(${JSON.stringify(folder(SITE))})
      const contexter = new Contexter(${JSON.stringify(config)})
      contexter.extend('file', { shout() { return this.path.base.toUpperCase() } })
      contexter.extend('note', {
        read() { this.input = fs.readFileSync(this.path.full, 'utf8') },
        parseCallback(error, output) { this.data = output; this.squeezed = true },
        pluginSteps() {
          this.recipe.push({ stepDO(context) { context.last = this.path.base }, stepUNDO(context) { context.last = 'undone' } })
        },
      })
      contexter.use({
        filetype: 'note',
        watchExtensions: ['.txt'],
        check: (filename, callback) => callback(null, /note.*txt$/.test(filename) && '.html'),
        parse(file, callback) {
          file.isPluginAsynchronous = true
          setTimeout(30).then(() => callback(null, file.input + '!'))
        },
        render(context, callback) { callback(null, '<p>' + this.data) },
      })

      const describe = (file) => ({
        ...file.path, full: file.path.full.replace(process.cwd(), ''), type: file.type, shout: file.shout(),
        data: file.data, isDate: file.data?.date instanceof Date, size: file.stats.size, isFile: file.stats.isFile(),
        html: file.isRenderable && (() => { let html; file.functions.render.call(file, context, (_, out) => (html = out)); return html })(),
      })
      const view = (node) => typeof node === 'string' ? node : node.recipe ? describe(node)
        : Array.isArray(node) ? { length: node.length, named: view(Object.fromEntries(Object.entries(node).filter(([key]) => isNaN(key)))) }
        : Object.fromEntries(Object.entries(node).map(([key, child]) => [key, view(child)]))

      const events = []
      let context
      const watcher = contexter.watcher(process.cwd() + '/site', { ignored: '**/skip/**' })
      watcher.on('started', () => events.push('started'))
      watcher.on('all', (all, name, payload) => events.push(name + ' ' + (payload?.path?.relative ?? payload?.length ?? payload)))
      context = await new Promise((resolve) => watcher.on('ready', resolve))
      const contexts = [view(context)]
      const scan = [events[0], ...events.slice(1, -2).sort(), ...events.slice(-2)]
      const steps = [
        ['site/assets/posts.yml', 'foo: BAZ'], ['site/assets/new.json', '{}'], ['site/note.txt', 'two'],
        ['site/note2.txt', 'new'], ['site/assets/gone.json'],
      ]
      for (const [file, text] of steps) {
        events.length = 0
        const change = () => (text ? fs.writeFileSync(file, text) : fs.rmSync(file, { force: true }))
        const event = () => events.find((one) => one.endsWith(file.slice(4)))
        change()
        for (let turn = 1; !event() || context.notes.some((note) => note.data !== note.input + '!'); turn++) {
          await setTimeout(10)
          // chokidar 1 drops an event that comes soon after another, so the original is told again.
          if (${name === 'contexter'} && !event() && turn % 100 === 0) change()
        }
        scan.push(event())
        // On a deletion, the original loses the array's named keys.
        contexts.push(view(text ? context : context.site))
      }
      console.log(JSON.stringify({ scan, contexts }))
      process.exit()`)

test.each([{}, { isWatchAll: true }, { reportInterval: 200 }])(
  'has the contexts and events of the original with %o',
  async (config) => {
    const [theirs, ours] = await Promise.all([
      run('contexter', config),
      run('contexter-store/contexter', config),
    ])
    expect(theirs.scan).toContain('deleting /assets/gone.json')
    expect(ours).toEqual(theirs)
  },
)

test('a broken file never throws: it is an unknown until mended, then keeps its last good value', async () => {
  const warned = warnings()
  const dir = folder({ 'a.json': '{', '__proto__/x.json': '1' })
  const [context] = await once(opened(new Contexter().watcher(dir)), 'ready')
  expect(context.unknowns['/a.json'].error.code).toBe('PARSE')
  expect(warned()[0]).toContain('a.json')
  write(dir, { 'a.json': '1' })
  await expect.poll(() => [context.unknowns.length, context.datafiles['/a.json']?.data]).toEqual([0, 1])
  write(dir, { 'a.json': '{' })
  await expect
    .poll(() => context[path.basename(dir)]['a.json'])
    .toMatchObject({ data: 1, error: { code: 'PARSE' } })
  expect({}['x.json']).toBeUndefined()
})

test('two instances share nothing, priority decides, and recipes are undone', async () => {
  const dir = folder({ 'a.txt': '' })
  const first = new Contexter()
  for (const [filetype, priority] of [
    ['person', 2],
    ['note', 1],
  ]) {
    first.extend(filetype, {})
    first.use({ filetype, priority, check: (_name, callback) => callback(null, true) })
  }
  const watchers = [first, new Contexter()].map((contexter) => opened(contexter.watcher(dir)))
  const [[one], [two]] = await Promise.all(watchers.map((watcher) => once(watcher, 'ready')))
  expect(one.people.length).toBe(1)
  expect(two).toEqual({ datafiles: [], unknowns: [] })
  fs.rmSync(`${dir}/a.txt`)
  await once(watchers[0], 'deleting')
  expect(Object.keys(one.people)).toEqual([])
  expect(watchers[0].store.getState().status).toBe('ready')
})

test('binary YAML is a Buffer', async () => {
  const [context] = await once(
    opened(new Contexter().watcher(folder({ 'a.yml': 'a: !!binary aGk=' }))),
    'ready',
  )
  expect(String(context.datafiles[0].data.a)).toBe('hi')
})

test.each([
  [(dir) => `${dir}/skip`],
  [() => /[/\\]skip/],
  [() => (file) => file.endsWith('skip')],
  [(dir) => [`${dir}/skip/*.json`]],
  [() => [['**/*.json'], '!**/a.json']],
])('ignored: %s', async (ignored) => {
  const dir = folder({ 'a.json': '1', 'skip/b.json': '1' })
  const [context] = await once(opened(new Contexter().watcher(dir, { ignored: ignored(dir) })), 'ready')
  expect(context.datafiles.map((file) => file.path.base)).toEqual(['a.json'])
})
