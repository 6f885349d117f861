import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folder, write } from '../support/folders.js'
import { navigate, row, SELECTED, serve } from '../support/navigator.js'

const YAML = '# Stock\r\ncount: 3 # boxes\r\ncode: "7"\r\ntags:\r\n  - a\r\n  - b\r\n'

/** Opens a field by keyboard, types, and saves. */
async function type({ page, press }, title, text) {
  await page.getByTitle(title, { exact: true }).press('Enter')
  await page.locator('textarea:focus').waitFor()
  await page.keyboard.type(text)
  await press('Enter')
}

test('values keep their types, keys and items come and go, and Ctrl+Z restores every byte', async () => {
  const app = await navigate(folder({ 'a.yml': YAML }), '/a.yml')
  const { page, press, holds, sees, says } = app
  const steps = [YAML]
  async function becomes(from, to) {
    steps.push(steps.at(-1).replace(from, to))
    await holds('a.yml', steps.at(-1))
    await expect.poll(() => page.locator('.form').count()).toBe(0)
  }
  await type(app, 'Edit count', 'many')
  await sees('.form [role=alert]', 'This must be a number, of at most 15 digits.')
  await page.getByLabel('Value').fill('04')
  await press('Enter')
  await page.locator('.form').getByText('leading zeros').waitFor()
  await page.getByLabel('Value').fill('4')
  await press('Enter')
  await becomes('3', '4')
  await sees('button:focus', '4')
  await type(app, 'Edit code', '8')
  await becomes('"7"', '"8"')
  await type(app, 'Add to tags', 'c')
  await becomes('- b\r\n', '- b\r\n  - c\r\n')
  await page.getByTitle('Add to the file').press('Enter')
  await page.keyboard.type('open')
  await press('Tab')
  await page.keyboard.type('true\n')
  await becomes(/$/, 'open: true\r\n')
  await page.getByLabel('Remove tags.0').press('Enter')
  await becomes('  - a\r\n', '')
  await expect.poll(() => page.getByLabel('Remove tags.2').count()).toBe(0)

  for (steps.pop(); steps.length > 0;) {
    await press('Control+z')
    await holds('a.yml', steps.pop())
  }
  await press('Control+z')
  await says('nothing to undo')
  expect(app.complaints).toEqual([])
})

test("a folder's table edits the value as it is written, and shows a schema's refusal", async () => {
  const config = `export default {
    onFileData: (data) => ({ ...data, title: data.title.toUpperCase() }),
    schemas: { '*.md': { '~standard': { version: 1, vendor: 'test', validate: (value) =>
      value.stars > 5 ? { issues: [{ message: 'Five at most', path: ['stars'] }] } : { value } } } },
  }`
  const base = folder({
    'c/a.md': '---\ntitle: first\nstars: 1\n---\nText\n',
    'c/b.md': '---\ntitle: second\n---\n',
    'my.config.mjs': config,
  })
  const app = await navigate(`${base}/c`, '/', ['--edit', '--config', `${base}/my.config.mjs`])
  const { page, press, holds } = app
  await page.getByRole('cell', { name: 'FIRST' }).waitFor()
  await page.getByRole('group', { name: 'Rows' }).focus()
  await press('ArrowDown', 'ArrowRight', 'Enter')
  await expect.poll(() => page.locator('textarea:focus').inputValue()).toBe('first')
  await press('End', '!', 'Enter')
  await holds('a.md', '---\ntitle: first!\nstars: 1\n---\nText\n')
  await type(app, 'Edit stars of b.md', '9')
  await page.locator('.form').getByText('Five at most').waitFor()
  await press('Backspace', '5', 'Enter')
  await holds('b.md', '---\ntitle: second\nstars: 5\n---\n')
})

test('a sorted CSV edits the right row, in its own encoding', async () => {
  const dir = folder({ 'a.csv': Buffer.from('name;n\r\ncaf\xe9;"10"\r\nth\xe9;9\r\n', 'latin1') })
  const app = await navigate(dir, '/a.csv', ['--edit', '--encoding', 'windows-1252'])
  const { page, holds, sees } = app
  await page.getByRole('button', { name: 'n', exact: true }).click()
  await sees('tr[aria-rowindex="2"] td:nth-child(2)', 'thé')
  await type(app, 'Edit n in row 2', '007')
  await holds('a.csv', 'name;n\r\ncaf\xe9;"10"\r\nth\xe9;007\r\n')
  await page.getByRole('button', { name: 'Add a row' }).click()
  await sees('tr[aria-rowindex="4"] button:focus', 'new')
  await page.getByLabel('Remove row 1').press('Enter')
  await holds('a.csv', 'name;n\r\nth\xe9;007\r\nnew;\r\n')
})

test('a problem leads into the source, whose editor comes on demand, and Ctrl+S mends the file', async () => {
  const { page, press, holds, sees } = await navigate(
    folder({ 'a.yml': 'a: 1\r\na: 2\r\n' }),
    '/?view=problems',
  )
  const hasEditor = () =>
    page.evaluate("performance.getEntries().some(({ name }) => name.includes('Editor'))")
  expect(await hasEditor()).toBe(false)
  await page.getByRole('link', { name: 'a.yml:2' }).press('Enter')
  await sees('.cm-focused .cm-activeLine', 'a: 2')
  expect(await hasEditor()).toBe(true)
  await press('b', 'Control+s')
  await holds('a.yml', 'a: 1\r\nba: 2\r\n')
  await expect.poll(() => page.locator('.key').allTextContents()).toEqual(['a', 'ba'])
  await sees('.source .muted', 'Saved')
})

test('typed text outlasts another file, a reload, a conflict, a lost connection and its own file', async () => {
  const dir = folder({ 'a.md': 'One\n', 'b.json': '{"n": 1}' })
  const app = await navigate(dir, '/a.md?view=source')
  const { page, press, holds, sees, server } = app
  page.on('dialog', (dialog) => dialog.accept())
  const refusal = (text) => page.getByRole('alert').filter({ hasText: text }).waitFor()
  await page.locator('.cm-focused').waitFor()
  await page.keyboard.type('Mine ')
  await row(page, '/b.json').click()
  await page.getByTitle('Edit n').click()
  await page.getByLabel('Value').fill('2')
  await row(page, '/a.md').click()
  write(dir, { 'a.md': 'Theirs\n', 'b.json': '{"n": 5}' })
  await page.reload()
  await sees('.cm-line:first-child', 'Mine One')
  await press('Control+s')
  await refusal('changed since it was read')
  await holds('a.md', 'Theirs\n')

  await row(page, '/b.json').click()
  await page.getByLabel('Value').press('Enter')
  await refusal('It has become 5')
  server.child.kill()
  await sees('[role=status]', 'Connection lost. Retrying…')
  await press('Enter')
  await refusal('no answer came')
  await serve(dir, new URL(server.url).port, ['--edit'])
  await sees('[role=status]', 'Live')
  await press('Enter')
  await holds('b.json', '{"n": 2}')

  await row(page, '/a.md').click()
  await page.getByRole('button', { name: 'Overwrite' }).click()
  await holds('a.md', 'Mine One\n')
  await sees('.source .muted', 'Saved')
  await page.getByLabel('Source text').press('!')
  fs.rmSync(`${dir}/a.md`)
  await page.getByText('There is no such file.', { exact: true }).waitFor()
  await press('Control+s')
  await holds('a.md', '!Mine One\n')
})

test('new, rename, move, drag and delete, each undone unless the file has changed', async () => {
  const dir = folder({ 'a/x.json': ' 1', 'b/y.json': '2' })
  const { page, press, holds, sees, says } = await navigate(dir, '/a/x.json')
  async function answer(key, text, done) {
    await page.getByRole('tree').press(key)
    await page.locator('dialog :focus').waitFor()
    await page.keyboard.type(`${text}\n`)
    if (done) await says(done)
    if (done) await page.locator('dialog').waitFor({ state: 'detached' })
  }
  await answer('F2', 'y', 'to a/y.json')
  await sees(SELECTED, 'y.json')
  await answer('Shift+F2', 'b')
  await page.locator('dialog').getByText('exists already').waitFor()
  await press('Backspace', 'c', 'Enter')
  await says('to c/y.json')
  await row(page, '/c/y.json').dragTo(row(page, '/b'))
  await says('exists already')
  await row(page, '/c').dragTo(row(page, '/b'))
  await says('to b/c')
  await holds('b/c/y.json', ' 1')
  await row(page, '/b').click()
  await answer('Delete', '', 'Deleted b')
  await holds('b/y.json', undefined)

  await press('Control+z', 'Control+z', 'Control+z', 'Control+z')
  await holds('a/x.json', ' 1')
  await holds('b/y.json', '2')
  await says('Undone: Moved a/x.json')

  await row(page, '/a').click()
  await page.getByLabel('New file').press('Enter')
  await page.keyboard.type('new.json\n')
  await holds('a/new.json', '{}\n')
  await sees('.cm-line:first-child', '{}')
  write(dir, { 'a/new.json': '3' })
  await page.getByLabel('Undo').click()
  await says('Not undone')
  await holds('a/new.json', '3')
})
