import fs from 'node:fs'
import path from 'node:path'
import { load, selectWarnings } from 'contexter-store'
import { backlinks, pages } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, live, many, parsed, paths, project, write } from '../support/folders.js'
import { cli } from '../support/processes.js'

const plugins = [pages({ links: true, slots: true, html: 'sanitize' })]
const warningsOf = (store) =>
  selectWarnings(store.getState()).map(({ path, line, message }) => `${path}:${line} ${message}`)

test('links have their lines and targets', async () => {
  const text =
    '---\ncover: c.png\n---\n[a](../b%20c.md#x)\nand ![i](https://example.com/i.png)\n\n<div>\n<img srcset="d.png 2x">\n</div>\n\n`[no](no)`\n---\nslot: s\n---\n[up](#top)'
  expect((await parsed('sub/a.md', text, { plugins })).links).toEqual([
    { url: 'c.png', line: 2, type: 'image', path: '/sub/c.png' },
    { url: '../b%20c.md#x', line: 4, type: 'link', path: '/b c.md', anchor: 'x' },
    { url: 'https://example.com/i.png', line: 5, type: 'image' },
    { url: 'd.png', line: 8, type: 'image', path: '/sub/d.png' },
    { url: '#top', line: 15, type: 'link', path: '/sub/a.md', anchor: 'top' },
  ])
})

test('a warning comes and goes with its file or anchor', async () => {
  const dir = folder({
    'a.md': '[b](b.md#über)\n[pdf](docs/c.pdf)\n[site](/x) [dir](./) [t]({{a}}/b) [n](#n) <a name="n"></a>',
  })
  const { store } = await live(dir, { plugins })
  const noFile = [
    '/a.md:1 The link "b.md#%C3%BCber" leads to no file: there is no /b.md.',
    '/a.md:2 The link "docs/c.pdf" leads to no file: there is no /docs/c.pdf.',
  ]
  expect(warningsOf(store)).toEqual(noFile)
  write(dir, { 'b.md': '# Other', 'docs/c.pdf': '' })
  await expect.poll(() => warningsOf(store)).toEqual([expect.stringContaining('/b.md has no #über')])
  write(dir, { 'b.md': '# Über' })
  await expect.poll(() => warningsOf(store)).toEqual([])
  expect(await store.render('b.md')).toContain('id="über"')
  for (const name of ['b.md', 'docs']) fs.rmSync(`${dir}/${name}`, { recursive: true })
  await expect.poll(() => warningsOf(store)).toEqual(noFile)
  fs.rmSync(`${dir}/a.md`)
  write(dir, { 'z.md': 'z' })
  await expect.poll(() => warningsOf(store)).toEqual([])
})

test('an edit looks only at the targets of the pages that it concerns', async () => {
  const dir = folder(many(20, (i) => [`${i}.md`, `[x](${i}.pdf)`]))
  const asked = []
  const statSync = (file) => (asked.push(path.basename(file)), fs.statSync(file))
  const { node } = await live(dir, { plugins, fs: { ...fs, statSync } })
  asked.length = 0
  write(dir, { '3.md': '[x](new.pdf)' })
  await expect.poll(() => node('3.md').content).toContain('new')
  expect(new Set(asked.filter((name) => name.endsWith('.pdf')))).toEqual(new Set(['new.pdf']))
})

test('backlinks follow edits, and leave other pages as they are', async () => {
  const dir = folder({ 'a.md': '[c](c.md) [again](c.md#x)', 'b.md': 'b', 'c.md': '[self](#top)' })
  const { node } = await live(dir, { plugins, relations: { page: { from: backlinks() } } })
  const a = node('a.md')
  expect(paths(node('c.md').from)).toEqual(['/a.md'])
  write(dir, { 'b.md': '[c](./c.md)' })
  await expect.poll(() => paths(node('c.md').from)).toEqual(['/a.md', '/b.md'])
  expect(node('a.md')).toBe(a)
})

test("check --links keeps the config's own page options", async () => {
  const cwd = project({
    'contexter.config.js':
      "import { pages } from 'contexter-store/plugins'\nexport default { root: 'c', plugins: [pages({ html: true })] }",
    'c/a.md': '\n<img src="gone.png">',
  })
  expect(await cli(['check', '--strict'], { cwd })).toMatchObject({ status: 0, stderr: '' })
  expect(await cli(['check', '--links', '--strict'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('c/a.md:2:1: warning: The image "gone.png"'),
  })
})

test('"ignore" exempts a relative link by the path that it names', async () => {
  const dir = folder({ 'guide/a.md': '[a](../api/x.md) [b](../other/y.md)' })
  const store = await load(dir, { plugins: [pages({ links: { ignore: '/api/**' } })] })
  expect(selectWarnings(store.getState())).toMatchObject([{ message: expect.stringContaining('other/y.md') }])
})
