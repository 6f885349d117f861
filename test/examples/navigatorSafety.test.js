// No action of the navigator loses work.
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { treeOf } from '../support/edits.js'
import { fixture, folder, many, write } from '../support/folders.js'
import { repository } from '../support/git.js'
import { navigate, row, SELECTED, seriousViolations } from '../support/navigator.js'

const button = (page, name) => page.getByRole('button', { name, exact: true })

async function fillSetAll(page, field, value) {
  await button(page, 'Set a value').click()
  await page.getByLabel('Field').fill(field)
  await page.getByRole('textbox', { name: 'Value' }).fill(value)
}

async function inSource(files, path = '/a.md') {
  const dir = folder(files)
  const app = await navigate(dir, `${path}?view=source`)
  await app.page.locator('.cm-focused').waitFor()
  const shows = (text) =>
    expect.poll(async () => (await app.page.locator('.cm-line').allTextContents()).join('\n')).toBe(text)
  return { ...app, dir, shows }
}

test.each(['many', 'commit'])(
  'Cancel during the request "%s" of setting a value changes nothing',
  async (type) => {
    const dir = folder(many(60, (i) => [`${i}.yml`, 'n: 1\n']))
    const before = treeOf(dir)
    const { page, says } = await navigate(dir, '/')
    await fillSetAll(page, 'n', '2')
    await page.getByRole('group', { name: 'Result' }).getByText('+n: 2').waitFor()
    let release
    const held = new Promise((resolve) =>
      page.route('**/@call', async (route) => {
        if (route.request().postDataJSON().type === type && !release)
          await new Promise((go) => resolve((release = go)))
        await route.continue()
      }),
    )
    await button(page, 'Set').click()
    await held
    await page.getByRole('progressbar').waitFor()
    await button(page, 'Cancel').click()
    const ended =
      type === 'commit'
        ? says('Cancelled')
        : page.waitForResponse((response) => response.request().postData()?.includes('rollback'))
    release()
    await ended
    expect(treeOf(dir)).toEqual(before)
  },
)

test('800 rows take a few requests', async () => {
  const { page, says, holds } = await navigate(folder(many(800, (i) => [`${i}.yml`, 'n: 1\n'])), '/')
  await fillSetAll(page, 'n', '2')
  await page.getByRole('group', { name: 'Result' }).getByText('+n: 2').waitFor()
  let calls = 0
  page.on('request', (request) => (calls += request.url().endsWith('@call')))
  await button(page, 'Set').click()
  await says('Set n in 800 files')
  await holds('799.yml', 'n: 2\n')
  expect(calls).toBeLessThanOrEqual(10)
})

test.each([
  ['version', '3.10', 'n: 1\nversion: "3.10"\n'],
  ['seo.noindex', 'true', 'n: 1\nseo:\n  noindex: true\n'],
])('setting %s to %s gives what was meant, in a dialog that fits', async (field, value, text) => {
  const { page, holds } = await navigate(folder({ [`${'long-name-'.repeat(9)}.yml`]: 'n: 1\n' }), '/')
  await fillSetAll(page, field, value)
  await page.locator('.diff ins').last().getByText(value).waitFor()
  expect(await page.locator('dialog').evaluate((one) => one.scrollWidth <= one.clientWidth)).toBe(true)
  await button(page, 'Set').click()
  await holds(`${'long-name-'.repeat(9)}.yml`, text)
})

test('Ctrl+Z after Discard brings the text back, undoes nothing else, and can be redone', async () => {
  const { page, press, holds, shows, sees } = await inSource({ 'a.md': 'One' })
  await press('1', 'Control+s')
  await sees('.source .muted', 'Saved')
  await press('2')
  await button(page, 'Discard').click()
  await shows('1One')
  await press('Control+z')
  await shows('12One')
  await holds('a.md', '1One')
  await press('Control+Shift+z')
  await shows('1One')
})

test('an empty folder is made, deleted, and brought back', async () => {
  const dir = folder({ 'a.md': '' })
  const { page, press, says } = await navigate(dir, '/')
  await page.getByLabel('New file').click()
  await page.keyboard.type('empty/\n')
  await row(page, '/empty').click()
  await press('Delete')
  await page.getByText('Ctrl+Z undoes it').waitFor()
  await press('Enter')
  await says('Deleted empty')
  await page.locator('dialog').waitFor({ state: 'detached' })
  await press('Control+z')
  await says('Undone: Deleted empty')
  expect(fs.readdirSync(dir).sort()).toEqual(['a.md', 'empty'])
})

test("the editor's undo puts words back in their place after a merge", async () => {
  const { dir, press, holds, shows } = await inSource({ 'a.md': '---\nn: 1\n---\nfirst middle\nlast' })
  await press('Control+End', 'ArrowUp', 'End', 'Control+Backspace')
  write(dir, { 'a.md': '---\nn: 22\nm: 1\n---\nfirst middle\nlast' })
  await press('Control+s')
  await holds('a.md', '---\nn: 22\nm: 1\n---\nfirst \nlast')
  await shows('---\nn: 22\nm: 1\n---\nfirst \nlast')
  await press('Control+z')
  await shows('---\nn: 22\nm: 1\n---\nfirst middle\nlast')
})

test('a refused undo says why in plain words, and works later', async () => {
  const dir = folder({ 'd.md': 'Mine', 'e.md': '' })
  const { page, press, says, holds } = await navigate(dir, '/d.md')
  await page.getByRole('tree').press('Delete')
  await page.getByText('Ctrl+Z undoes it').waitFor()
  await press('Enter')
  await says('Deleted d.md')
  write(dir, { 'd.md': 'Theirs' })
  await page.getByLabel('Undo').click()
  await says('Not undone. d.md exists already.')
  fs.rmSync(`${dir}/d.md`)
  await page.getByLabel('Undo').click()
  await holds('d.md', 'Mine')
})

test('a paste from a spreadsheet gives its text, and not its picture', async () => {
  const { page, shows } = await inSource({ 'a.md': '' })
  await page.locator('.cm-content').evaluate((editor) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', 'tea 2')
    clipboardData.items.add(new File(['x'], 'image.png', { type: 'image/png' }))
    editor.dispatchEvent(new ClipboardEvent('paste', { bubbles: true, cancelable: true, clipboardData }))
  })
  await shows('tea 2')
})

test('typed text follows a file that another program renames', async () => {
  const { dir, press, sees, shows, holds } = await inSource({ 'a.md': 'One' })
  await press('1')
  fs.renameSync(`${dir}/a.md`, `${dir}/b.md`)
  await sees(SELECTED, 'b.md')
  await shows('1One')
  await press('Control+s')
  await holds('b.md', '1One')
  await holds('a.md', undefined)
})

test('two paragraphs that were added at the end can both be kept', async () => {
  const { dir, page, press, holds } = await inSource({ 'a.md': 'One\n' })
  await press('Control+End')
  await page.keyboard.type('\nMine\n')
  write(dir, { 'a.md': 'One\n\nTheirs\n' })
  await press('Control+s')
  await button(page, 'Keep both').click()
  await holds('a.md', 'One\n\nTheirs\n\nMine\n')
})

test('a row that is added under a filter is shown', async () => {
  const { page, sees } = await navigate(folder({ 'a.csv': 'a,b\nx,1\n' }), '/a.csv?text=x')
  await button(page, 'Add a row').click()
  await sees('button:focus', 'new')
})

test('a row can be added after the last one was removed', async () => {
  const { page, holds } = await navigate(folder({ 'a.csv': 'a;b\nx;1\n' }), '/a.csv')
  await page.getByLabel('Remove row 1').press('Enter')
  await page.getByText('0 rows').waitFor()
  await button(page, 'Add a row').click()
  await holds('a.csv', 'a;b\nnew;\n')
})

test('a file that is not UTF-8 can be mended', async () => {
  const { page, shows, holds } = await inSource(
    { 'a.csv': Buffer.from('name\nth\xc3\xa9 caf\xc3\xa9 d\xc3\xa9j\xc3\xa0\ncaf\xe9\n', 'latin1') },
    '/a.csv',
  )
  await shows('name\nthé café déjà\ncafé\n')
  await button(page, 'Save').click()
  await holds('a.csv', Buffer.from('name\nthé café déjà\ncafé\n').toString('latin1'))
})

test("a list's cell takes words with commas", async () => {
  const { page, holds } = await navigate(folder({ 'a.yml': 'tags: [x]\n' }), '/')
  await page.getByTitle('Edit tags of a.yml').press('Enter')
  await expect.poll(() => page.locator('textarea').inputValue()).toBe('x')
  await page.keyboard.type('react, vue\n')
  await holds('a.yml', 'tags: [react, vue]\n')
})

test("the last release's unsaved text still opens", async () => {
  const { page, sees } = await navigate(folder({ 'a.md': 'One\n' }), '/a.md')
  await page.evaluate(
    (stored) => sessionStorage.setItem('contexter-store:drafts', stored),
    fixture('drafts-v1.json'),
  )
  await page.reload()
  await sees('.cm-line:first-child', 'Typed One')
})

test.each(['package.json', 'a.ts'])(
  'nothing offers to change %s, which the server would refuse',
  async (name) => {
    const { page, sees } = await navigate(folder({ [name]: '{"a": 1}' }), `/${name}`)
    await sees('span.value, pre.code', name === 'a.ts' ? '{"a": 1}' : '1')
    expect(await page.locator('main button.button, main .field').count()).toBe(0)
  },
)

test('with --files, a source file is edited in its colours', async () => {
  const { page, press, holds, sees } = await navigate(folder({ 'a.ts': 'const a' }), '/a.ts?view=source', [
    '--edit',
    '--files',
    '*.ts',
  ])
  await sees('.cm-line span:first-child', 'const')
  await page.locator('.cm-content').press('End')
  await press('b', 'Control+s')
  await holds('a.ts', 'const ab')
})

async function changes(flags) {
  const { dir, git } = repository({ 'a.md': 'old\n', 'b.md': 'b\n' })
  write(dir, { 'a.md': 'new\n', 'c.md': 'c\n' })
  const app = await navigate(dir, '/', flags)
  await app.page.getByRole('link', { name: '2 changes' }).click()
  return { ...app, git }
}

test('with --git, the changes have diffs, and nothing offers a commit', async () => {
  const { page } = await changes(['--git'])
  await expect
    .poll(() => page.locator('.diff :is(ins, del)').allTextContents())
    .toEqual(['-old', '+new', '+c'])
  expect(await page.locator('main .button').count()).toBe(0)
})

test('with --commit, the chosen files are committed', async () => {
  const { page, git, says } = await changes(['--edit', '--commit'])
  await page.getByLabel('Commit a.md').uncheck()
  await page.getByLabel('Commit message').fill('Add c')
  expect(await seriousViolations(page)).toEqual([])
  await button(page, 'Commit 1 file').click()
  await says('Committed')
  expect(git('show', '--name-only', '--format=%s')).toBe('Add c\n\nc.md\n')
})

test('a commit that gets no answer is not said to have failed', async () => {
  const { page, sees } = await changes(['--edit', '--commit'])
  await page.getByLabel('Commit message').fill('All')
  await page.route('**/@call', (route) => route.abort())
  await button(page, 'Commit 2 files').click()
  await sees('.commit .refusal', 'No answer came. Check whether the change was made.')
})

test('a restore asks first, and can be undone', async () => {
  const { page, says, holds } = await changes(['--edit', '--commit'])
  await page.getByLabel('Restore a.md').click()
  await button(page, 'Restore').click()
  await says('Restored a.md')
  await holds('a.md', 'old\n')
  await page.getByLabel('Undo').click()
  await holds('a.md', 'new\n')
})

async function typeInMilk() {
  const dir = folder({ 'a.csv': 'name,price\nTea,1\nMilk,2\nBread,3\n' })
  const app = await navigate(dir, '/a.csv')
  await app.page.getByTitle('Edit price in row 2').click()
  await app.page.keyboard.type('7')
  return { ...app, dir }
}

test("a cell's typed text follows its row", async () => {
  const { page, dir, press, holds } = await typeInMilk()
  write(dir, { 'a.csv': 'name,price\nMilk,2\nBread,3\n' })
  await page.getByRole('group', { name: 'Edit price in row 1' }).locator(':focus').waitFor()
  await press('Enter')
  await holds('a.csv', 'name,price\nMilk,7\nBread,3\n')
})

test('text typed in a row that is removed says so', async () => {
  const { page, dir } = await typeInMilk()
  write(dir, { 'a.csv': 'name,price\nTea,1\nBread,3\n' })
  await page.locator('.form').getByText('has been removed').waitFor()
})

test('a value that has only been opened does not count as unsaved', async () => {
  const { page } = await navigate(folder({ 'a.yml': 'n: 1' }), '/a.yml')
  await page.getByTitle('Edit n').click()
  await page.getByLabel('Value').waitFor()
  expect(await page.getByText('unsaved').count()).toBe(0)
})
