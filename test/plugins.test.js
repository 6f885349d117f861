import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import {
  definePlugin,
  load,
  selectContext,
  selectErrors,
  selectFiles,
  selectNode,
  selectRows,
} from 'contexter-store'
import { pages, stylesheets } from 'contexter-store/plugins'
import Handlebars from 'handlebars'
import { describe, expect, test } from 'vitest'
import { folder, live, many, parsed, paths, write } from './support/folders.js'
import { png } from './support/images.js'

const plugin = (fields) =>
  definePlugin({ name: 'test', filetype: 'note', watchExtensions: ['.txt'], ...fields })

describe('plugins', () => {
  test("priority decides; on a tie the user's plugin goes first", async () => {
    const says = (data, priority) => plugin({ watchExtensions: ['json'], priority, parse: () => ({ data }) })
    const winner = async (...plugins) => (await parsed('a.JSON', '"built-in"', { plugins })).data
    expect([
      await winner(says('mine')),
      await winner(says('low', -1)),
      await winner(says('a', 1), says('b', 2)),
    ]).toEqual(['mine', 'built-in', 'b'])
  })

  test('check chooses files, and a custom filetype gets an array', async () => {
    const plugins = [
      plugin({
        filetype: 'person',
        check: (path) => path.dir === '/people',
        parse: async ({ text }) => ({ data: text() }),
      }),
      plugin(),
    ]
    const state = (
      await load(folder({ 'people/a': 'A', 'b.txt': '' }), { plugins, filetypes: { person: 'people' } })
    ).getState()
    expect(selectContext(state)).toMatchObject({ people: [{ data: 'A' }], notes: [{ type: 'note' }] })
    expect(selectFiles(state, 'person')).toBe(selectContext(state).people)
  })

  test.each([['unknown'], ['collection'], ['x', { x: 'dir' }], ['x', { x: 'pages' }]])(
    'the filetype %s %o is refused',
    async (filetype, filetypes) => {
      await expect(load('.', { plugins: [plugin({ filetype })], filetypes })).rejects.toThrow(`"${filetype}"`)
    },
  )

  test('onFileData may edit or replace, and its failure costs one file', async () => {
    const onFileData = (data, { path }) => ({ a: () => void (data.n = 2), b: async () => 'new' })[path.name]()
    const { dir } = selectContext(
      (await load(folder({ 'a.json': '{}', 'b.json': '1', 'c.json': '1' }), { onFileData })).getState(),
    )
    expect([dir['a.json'].data, dir['b.json'].data]).toEqual([{ n: 2 }, 'new'])
    expect(dir['c.json'].error.message).toMatch(/^onFileData failed/)
  })

  test('one that throws, rejects, hangs or talks nonsense costs only its own file', async () => {
    const ways = {
      throws: () => expect.unreachable('thrown'),
      rejects: () => Promise.reject(Object.assign(new Error('rejected'), { line: 3 })),
      hangs: () => new Promise(() => {}),
      babbles: () => 'text',
      loops: (data = {}) => ({ data: Object.assign(data, { data }) }),
      works: () => ({ data: 1 }),
    }
    const dir = folder({
      ...many(300, (i) => [`many/${i}/hangs.txt`, '']),
      ...Object.fromEntries(Object.keys(ways).map((name) => [`${name}.txt`, ''])),
    })
    const state = (
      await load(dir, {
        plugins: [plugin({ parse: ({ path }) => ways[path.name]() })],
        limits: { parseMs: 400 },
      })
    ).getState()
    expect(paths(selectContext(state).notes)).toEqual(['/works.txt'])
    expect(selectNode(state, 'rejects.txt').error).toEqual({
      code: 'PLUGIN',
      message: 'The plugin "test" failed: rejected',
      line: 3,
    })
    expect(selectNode(state, 'hangs.txt').error.message).toContain('limits.parseMs')
    expect(selectErrors(state)).toHaveLength(305)
  })

  test('a plugin that takes its files in turn is not out of time, and an overdue result still counts', async () => {
    let queue = Promise.resolve()
    const inTurn = () => (queue = queue.then(() => setTimeout(20, { data: 1 })))
    const dir = folder(many(60, (i) => [`${i}.txt`, '']))
    expect(
      selectErrors(
        (await load(dir, { plugins: [plugin({ parse: inTurn })], limits: { parseMs: 600 } })).getState(),
      ),
    ).toEqual([])

    let finish
    const parse = () => new Promise((resolve) => (finish = resolve))
    const store = await load(folder({ 'a.txt': '' }), {
      plugins: [plugin({ parse })],
      limits: { parseMs: 1 },
    })
    finish({ data: 'late' })
    await expect.poll(() => selectNode(store.getState(), 'a.txt').data).toBe('late')
  })

  test('a file that changes faster than it parses does not hold up the others', async () => {
    const dir = folder({ 'a.txt': '', 'b.json': '1' })
    let isBusy = true
    const parse = () => (isBusy && write(dir, { 'a.txt': `${Math.random()}` }), setTimeout(200, { data: 1 }))
    expect((await live(dir, { plugins: [plugin({ parse })] })).node('b.json').data).toBe(1)
    isBusy = false
  })

  test('a slow parse of an old version overwrites nothing, and revives nothing', async () => {
    const dir = folder({ 'a.txt': 'first', 'b.txt': 'first' })
    const slow = []
    const parse = ({ text }) =>
      text() === 'slow' ? new Promise((resolve) => slow.push(resolve)) : { data: text() }
    const { store, node } = await live(dir, { plugins: [plugin({ parse })] })
    write(dir, { 'a.txt': 'slow', 'b.txt': 'slow' })
    await expect.poll(() => slow.length).toBeGreaterThan(1)
    write(dir, { 'a.txt': 'last' })
    fs.rmSync(`${dir}/b.txt`)
    await expect.poll(() => [node('a.txt').data, node('b.txt')]).toEqual(['last', undefined])
    for (const resolve of slow) resolve({ data: 'slow' })
    await store.refresh()
    expect([node('a.txt').data, node('b.txt')]).toEqual(['last', undefined])
  })
})

describe('render', () => {
  const render = async (text, options) => (await load(folder({ 'a.md': text }), options)).render('a.md')

  test("Markdown is GitHub's", async () => {
    const html = await render(
      '| a |\n|---|\n| 1 |\n\n~~old~~ www.example.com/a. README.md https://example.com\n\n- [x] done',
    )
    for (const part of [
      '<td>1</td>',
      '<del>old</del>',
      'href="http://www.example.com/a"',
      '. README.md <a href="https://example.com"',
      '<input type="checkbox" disabled checked> done',
    ]) {
      expect(html).toContain(part)
    }
  })

  test('raw HTML and script links stay text, unless asked for', async () => {
    const text = '<script>x()</script>\n\n[a](javascript:x()) [b](JaVa&#83;cript:x) <javascript:x>'
    expect(await render(text)).not.toMatch(/<script|href/)
    expect(await render(text, { plugins: [pages({ html: true })] })).toContain('<script>x()</script>')
  })

  test('what cannot be rendered says why', async () => {
    const store = await load(folder({ 'a.json': '1' }))
    await expect(store.render('a.json')).rejects.toThrow(
      'Cannot render /a.json: No plugin renders this datafile',
    )
    await expect(store.render('b.md')).rejects.toThrow('/b.md: There is no such file')
  })

  test.each([
    ['main.scss', "@use 'part';\na { color: part.$c; }", '_part.scss', '$c: COLOUR;'],
    ['main.sass', "@use 'part'\na\n  color: part.$c", '_part.sass', '$c: COLOUR'],
    ['main.less', "@import 'part';\na { color: @c; }", 'part.less', '@c: COLOUR;'],
    ['main.styl', "@import 'part'\na\n  color: c", 'part.styl', 'c = COLOUR'],
  ])('%s sees an edit to its partial', async (main, text, partial, template) => {
    const dir = folder({ [main]: text, 'plain.css': 'b {}' })
    const store = await load(dir, { plugins: [stylesheets()] })
    for (const colour of ['#123457', '#765431']) {
      write(dir, { [partial]: template.replace('COLOUR', colour) })
      expect(await store.render(main)).toContain(`color: ${colour}`)
    }
    expect(await store.render('plain.css')).toBe('b {}')
    expect(selectContext(store.getState()).stylesheets).toHaveLength(2)
  })
})

describe('relations', () => {
  function gallery() {
    const runs = []
    const localImages = (file, query) => (
      runs.push(file.path.relative),
      query.siblings(file).filter((other) => other.type === 'image')
    )
    return { runs, relations: { page: { localImages } } }
  }

  test('follow an image that is added, resized or deleted, and nothing in another folder', async () => {
    const dir = folder({ 'sub/gallery.html': '', 'other/a.json': '1' })
    const { runs, relations } = gallery()
    const { store, node } = await live(dir, { relations, settleMs: 5 })
    const heights = () => node('sub/gallery.html').localImages.map((image) => image.data.dimensions.height)
    for (const height of [3, 7]) {
      write(dir, { 'sub/a.png': png(1, height) })
      await expect.poll(heights).toEqual([height])
    }
    fs.rmSync(`${dir}/sub/a.png`)
    await expect.poll(heights).toEqual([])

    const [page, count] = [node('sub/gallery.html'), runs.length]
    write(dir, { 'other/a.json': '2', 'other/b.png': png(1, 1) })
    await expect.poll(() => node('other/b.png')).toBeDefined()
    store.setUi('/sub', { open: true })
    expect(selectRows(store.getState()).at(-1).record).toBe(page)
    expect(selectContext(store.getState()).pages[0]).toBe(page)
    expect(runs).toHaveLength(count)
  })

  test('10,000 pages in 1,000 folders are each related once, and an edit touches one folder', async () => {
    const dir = folder(many(10_000, (i) => [`${i % 1000}/${i}.md`, '']))
    const { runs, relations } = gallery()
    const store = await load(dir, { relations })
    selectContext(store.getState())
    expect(runs).toHaveLength(10_000)
    write(dir, { '5/a.png': png(1, 1) })
    await store.refresh()
    selectContext(store.getState())
    expect(runs).toHaveLength(10_010)
  })

  test('one that throws is reported on its file, and the context serialises', async () => {
    const relations = {
      '*': { all: (_file, query) => query.match('**'), tags: (file) => file.data.tags.length },
    }
    const state = (await load(folder({ 'a.json': '{"tags": []}', 'b.json': '{}' }), { relations })).getState()
    expect(selectErrors(state)).toEqual([
      { path: '/b.json', code: 'RELATION', message: expect.stringContaining('"tags"') },
    ])
    expect(JSON.parse(JSON.stringify(selectContext(state))).dir['a.json']).toMatchObject({
      tags: 0,
      all: [{}, {}],
    })
  })

  test('Handlebars renders straight from the context', async () => {
    const dir = folder({ 'sub/gallery.html': '---\ntitle: A & B\n---', 'sub/a.png': png(4, 3) })
    const context = selectContext((await load(dir, { relations: gallery().relations })).getState())
    const template =
      '{{#with dir.sub.[gallery.html]}}{{data.title}}:{{#each localImages}} {{path.base}} {{data.dimensions.width}}{{/each}}{{/with}}'
    expect(Handlebars.compile(template)(context)).toBe('A &amp; B: a.png 4')
  })
})
