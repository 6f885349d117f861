// What an author does every day: merging, moving pages, searching, adding images, and filling in fields.

import fs from 'node:fs'
import { expect, test } from 'vitest'
import { treeOf } from '../support/edits.js'
import { folder, many, project, write } from '../support/folders.js'
import { navigate, row, SELECTED, seriousViolations } from '../support/navigator.js'

test('source text merges with a field and with another program, and a real conflict shows both sides', async () => {
  const dir = folder({ 'a.md': '---\ntitle: Old\n---\nOne\nTwo\n' })
  const { page, press, holds, sees } = await navigate(dir, '/a.md?view=source&line=4')
  await page.locator('.cm-focused').waitFor()
  await page.keyboard.type('Typed ')
  await page.getByTitle('Edit title').press('Enter')
  await page.keyboard.type('New\n')
  await holds('a.md', '---\ntitle: New\n---\nOne\nTwo\n')
  await page.locator('.form').waitFor({ state: 'detached' })
  write(dir, { 'a.md': '---\ntitle: New\n---\nOne\nTwo outside\n' })
  await press('Control+s')
  await holds('a.md', '---\ntitle: New\n---\nTyped One\nTwo outside\n')
  await sees('.source .muted', 'Saved')

  await page.getByLabel('Source text').press('Control+End')
  await page.keyboard.type('Mine')
  write(dir, { 'a.md': '---\ntitle: Newer\n---\nTyped One\nTwo outside\nTheirs' })
  await press('Control+s')
  await expect.poll(() => page.locator('.conflicts pre').allTextContents()).toEqual(['Mine', 'Theirs'])
  expect(await seriousViolations(page)).toEqual([])
  await page.getByRole('button', { name: 'Overwrite' }).press('Enter')
  await holds('a.md', '---\ntitle: Newer\n---\nTyped One\nTwo outside\nMine')
})

test('a rename and a drag show which links change, and one undo takes all of it back', async () => {
  const dir = folder({ 'a.md': '[b](g/b.md)\r\n', 'g/b.md': '[a](../a.md) [c](c.md)', 'g/c.md': '' })
  const before = treeOf(dir)
  const { page, press, holds, says } = await navigate(dir, '/g/b.md')
  await page.getByRole('tree').press('F2')
  await page.locator('dialog :focus').waitFor()
  await page.keyboard.type('new\n')
  await page.locator('.plan li').getByText('a.md').waitFor()
  expect(treeOf(dir)).toEqual(before)
  await press('Enter')
  await holds('a.md', '[b](g/new.md)\r\n')
  await page.locator('dialog').waitFor({ state: 'detached' })

  await row(page, '/g/new.md').dragTo(row(page, '/a.md'))
  await expect.poll(() => page.locator('.plan li').allTextContents()).toEqual(['a.md', 'new.md'])
  await page.getByRole('button', { name: 'Move and update links' }).click()
  await holds('new.md', '[a](./a.md) [c](g/c.md)')
  await page.locator('dialog').waitFor({ state: 'detached' })
  await press('Control+z', 'Control+z')
  await says('Undone: Moved g/b.md')
  expect(treeOf(dir)).toEqual(before)
})

test('Ctrl+K finds a word in pages and in data', async () => {
  const files = {
    ...many(4, (i) => [`p/${i}.md`, `Text about a heron ${i}`]),
    'z.yml': 'bird: heron',
    'no.md': 'Gull',
  }
  const { page, press, sees } = await navigate(folder(files), '/', [])
  await press('Control+k')
  await page.getByRole('combobox').pressSequentially('heron')
  await expect.poll(() => page.getByRole('option').count()).toBe(5)
  expect(await seriousViolations(page)).toEqual([])
  await page.getByRole('combobox').pressSequentially(' 2')
  await expect.poll(() => page.getByRole('option').count()).toBe(1)
  await press('Enter')
  await sees(SELECTED, '2.md')
})

test('an image that is pasted or dropped is saved beside the page, and linked', async () => {
  const { page, press, holds, sees } = await navigate(folder({ 'p/a.md': '' }), '/p/a.md?view=source')
  const send = (type) =>
    page.locator('.cm-focused .cm-content').evaluate((editor, type) => {
      const data = new DataTransfer()
      data.items.add(new File([new Uint8Array([137, 80, 0, 255])], 'My shot (1).PNG', { type: 'image/png' }))
      const { right: clientX, top } = editor.getBoundingClientRect()
      const init = {
        bubbles: true,
        cancelable: true,
        clipboardData: data,
        dataTransfer: data,
        clientX,
        clientY: top + 9,
      }
      editor.dispatchEvent(new globalThis[type === 'paste' ? 'ClipboardEvent' : 'DragEvent'](type, init))
    }, type)
  await send('paste')
  await sees('.cm-line', '![](./My-shot-1.png)')
  await send('drop')
  await sees('.cm-line', '![](./My-shot-1.png)![](./My-shot-1-2.png)')
  await press('Control+s')
  await holds('p/a.md', '![](./My-shot-1.png)![](./My-shot-1-2.png)')
  await holds('p/My-shot-1-2.png', '\x89P\0\xff')
})

test('a schema gives a list, a date field and a checkbox', async () => {
  const base = project({
    'c/a.md': '---\ntitle: A\nkind: note\ndate: 2026-01-02\ndone: false\n---\n',
    'my.config.mjs': `import { z } from 'zod'
      export default { schemas: { '*.md': z.object({
        title: z.string().min(1), kind: z.enum(['note', 'essay']), date: z.coerce.date(), done: z.boolean().optional(),
      }) } }`,
  })
  const { page, press, holds } = await navigate(`${base}/c`, '/a.md', [
    '--edit',
    '--config',
    `${base}/my.config.mjs`,
  ])
  async function change(label, control, key) {
    await page.getByLabel(label).and(page.locator(control)).focus()
    await press(key)
  }
  await change('Kind', 'select', 'ArrowDown')
  await change('Date', '[type=date]', 'ArrowUp')
  await change('Done', '[type=checkbox]', 'Space')
  await press('Enter')
  await holds('a.md', '---\ntitle: A\nkind: essay\ndate: 2026-02-02\ndone: true\n---\n')
})

test('the table includes subfolders, and sets a value in all filtered rows or in none', async () => {
  const dir = folder(
    many(6, (i) => [`d${i}/i.yml`, `kind: ${i % 2 ? 'odd' : 'even'}\nn: ${i === 4 ? 4 : '"x"'} # n\n`]),
  )
  const before = treeOf(dir)
  const { page, press, says, holds } = await navigate(dir, '/')
  await page.getByLabel('Include subfolders').press('Space')
  await page.getByLabel('Filter rows').fill('even')
  await page.getByText('3 of 6 rows').waitFor()
  await page.getByRole('button', { name: 'Set a value' }).press('Enter')
  await page.locator('dialog :focus').waitFor()
  await page.keyboard.type('n')
  await page.getByRole('textbox', { name: 'Value' }).fill('many')
  await page.getByRole('button', { name: 'Set', exact: true }).press('Enter')
  await page.locator('dialog').getByText('/d4/i.yml: This must be a number').waitFor()
  expect(treeOf(dir)).toEqual(before)
  await page.getByRole('textbox', { name: 'Value' }).fill('7')
  await page.getByRole('button', { name: 'Set', exact: true }).press('Enter')
  await says('Set n in 3 files')
  await holds('d4/i.yml', 'kind: even\nn: 7 # n\n')
  await holds('d0/i.yml', 'kind: even\nn: "7" # n\n')
  expect(treeOf(dir)['d1/i.yml']).toBe(before['d1/i.yml'])
  await page.locator('dialog').waitFor({ state: 'detached' })
  await press('Control+z')
  await says('Undone')
  expect(treeOf(dir)).toEqual(before)
})

test('the source is highlighted, spellchecked and can be searched', async () => {
  const { page, press, sees } = await navigate(
    folder({ 'a.md': '---\nkey: 1\n---\n# Head\n\nA needle' }),
    '/a.md?view=source',
  )
  await page.locator('.cm-content[spellcheck=true]').waitFor()
  await expect
    .poll(() => page.locator('.cm-line span').allTextContents())
    .toEqual(expect.arrayContaining(['key', ' Head']))
  await press('Control+f')
  await page.keyboard.type('needle\n')
  await sees('.cm-searchMatch-selected', 'needle')
})

test('an undone deletion restores the mode, and a symlink is warned of first', async () => {
  const dir = folder({ 'secret.yml': 'a: 1' })
  fs.chmodSync(`${dir}/secret.yml`, 0o600)
  fs.symlinkSync('secret.yml', `${dir}/link.yml`)
  const before = treeOf(dir)
  const { page, press, holds, says } = await navigate(dir, '/link.yml')
  await page.getByRole('tree').press('Delete')
  await page.getByText('Undo cannot bring back 1 symlink').waitFor()
  await press('Escape')
  await row(page, '/secret.yml').click()
  await page.getByRole('tree').press('Delete')
  await page.getByText('Ctrl+Z undoes it').waitFor()
  await press('Enter')
  await holds('secret.yml', undefined)
  await page.locator('dialog').waitFor({ state: 'detached' })
  await press('Control+z')
  await says('Undone')
  expect(treeOf(dir)).toEqual(before)
})

test("a cell's form stays inside the table, and a tile shows a folder's whole name", async () => {
  const fields = Array.from({ length: 14 }, (_, i) => `f${i}: 1\n`).join('')
  const { page } = await navigate(
    folder({ 'a.yml': fields, 'accessibility-and-localisation/b.yml': '' }),
    '/',
  )
  for (const field of ['f9', 'f12', 'f13']) {
    await page.getByTitle(`Edit ${field} of a.yml`).press('Enter')
    const [form, table] = [
      await page.locator('.form').boundingBox(),
      await page.locator('.scroller').boundingBox(),
    ]
    expect(form.x >= table.x).toBe(true)
    expect(form.x + form.width <= table.x + table.width).toBe(true)
    await page.keyboard.press('Escape')
  }
  expect(
    await page.locator('.folders .caption').evaluate((name) => name.scrollWidth <= name.clientWidth),
  ).toBe(true)
})
