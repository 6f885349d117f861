// Typing in the navigator while the network is slow, or other programs change the folder.

import { expect, test } from 'vitest'
import { folder, many, write } from '../support/folders.js'
import { navigate } from '../support/navigator.js'

async function begin({ page }, title, text) {
  await page.getByTitle(title, { exact: true }).press('Enter')
  await page.keyboard.type(text)
}

test('a value is saved to its own row when others come above it, and not when that is in doubt', async () => {
  const dir = folder({ 'a.csv': 'item,qty\nfig,1\ntea,1\n' })
  const app = await navigate(dir, '/a.csv')
  const { page, press, holds, sees } = app
  await begin(app, 'Edit qty in row 2', '99')
  write(dir, { 'a.csv': 'item,qty\nplum,1\nfig,1\ntea,1\n' })
  await page.getByTitle('Edit item in row 3').waitFor()
  await press('Enter')
  await holds('a.csv', 'item,qty\nplum,1\nfig,1\ntea,99\n')
  await sees('[title="Edit qty in row 3"]', '99')

  await begin(app, 'Edit qty in row 1', '5')
  write(dir, { 'a.csv': 'item,qty\nfig,1\n' })
  await sees('[title="Edit item in row 1"]', 'fig')
  await press('Enter')
  await page.getByRole('alert').getByText('Its list has changed').waitFor()
  await holds('a.csv', 'item,qty\nfig,1\n')
})

test('keys that are pressed before the value has come are not lost', async () => {
  const app = await navigate(folder({ 'a.md': '---\nname: "1"\n---\n' }), '/')
  let release
  const released = new Promise((resolve) => (release = resolve))
  await app.page.route('**/@call', (route) => released.then(() => route.continue()))
  await begin(app, 'Edit name of a.md', '234\n')
  release()
  await app.holds('a.md', '---\nname: "234"\n---\n')
})

test('the focus stays when new files push a row out of view', async () => {
  const post = '---\nname: a\n---\n'
  const dir = folder({ 'z.md': post })
  const app = await navigate(dir, '/')
  await begin(app, 'Edit name of z.md', 'abc')
  write(
    dir,
    many(80, (i) => [`${i}.md`, post]),
  )
  await app.page.getByText('81 rows').waitFor()
  await app.page.keyboard.type('def\n')
  await app.holds('z.md', '---\nname: abcdef\n---\n')
})

test('the focus stays while the file is broken for a moment', async () => {
  const dir = folder({ 'a.yml': 'name: a\n' })
  const app = await navigate(dir, '/a.yml')
  await begin(app, 'Edit name', 'abc')
  const refused = app.page.waitForResponse((response) => response.status() === 422)
  write(dir, { 'a.yml': 'name: [' })
  await refused
  write(dir, { 'a.yml': 'name: a\nmore: 1\n' })
  await app.page.getByTitle('Edit more').waitFor()
  await app.page.keyboard.type('def\n')
  await app.holds('a.yml', 'name: abcdef\nmore: 1\n')
})

test('a link leads to its anchor in another page, and a dead one says so', async () => {
  const dir = folder({ 'a.md': '[dead](no.md) [go](b.md#über)', 'b.md': `${'Text\n\n'.repeat(200)}## Über` })
  const { page, says } = await navigate(dir, '/a.md', [])
  const frame = page.frameLocator('iframe')
  await expect
    .poll(async () => (await frame.getByText('dead').click(), page.locator('.notice').allTextContents()))
    .toEqual([expect.stringContaining('no.md')])
  await says('leads to no file')
  await frame.getByText('go').click()
  await expect.poll(() => frame.locator('h2').evaluate(() => scrollY)).toBeGreaterThan(1000)
})
