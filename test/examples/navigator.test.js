import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { folder, many, write } from '../support/folders.js'
import { row, sample, SELECTED, seriousViolations, serve } from '../support/navigator.js'

test('the keyboard works the tree, an edit shows and bubbles up, and a reload keeps the state', async () => {
  const dir = sample()
  const visited = await visit((await serve(dir)).url)
  const { page, sees } = visited
  await sees('[role=status]', 'Live')
  await page.getByRole('searchbox').focus()
  const keys = [
    ['Tab', 'assets'],
    ['End', 'notes.txt'],
    ['ArrowUp', 'styles'],
    ['d', 'data'],
    ['Enter', 'data'],
    ['ArrowDown', 'settings.toml'],
    ['ArrowLeft', 'data'],
    ['ArrowLeft', 'data'],
    ['ArrowDown', 'drafts'],
    ['Home', 'assets'],
    ['ArrowRight', 'assets'],
    ['ArrowRight', 'posts.yml'],
  ]
  for (const [key, name] of keys) {
    await page.keyboard.press(key)
    await sees(SELECTED, name)
  }

  write(dir, { 'assets/posts.yml': 'foo: edited' })
  await sees('.value', '"edited"')
  await row(page, '/assets').getByLabel('1 changed').waitFor()
  write(dir, { 'assets/posts.yml': 'foo: 1\nfoo: 2' })
  await sees('.line.at', 'foo: 2')
  await sees('.value', '"edited"')
  await row(page, '/assets').getByLabel('1 broken').waitFor()
  expect(visited.loads).toBe(1)

  await page.reload()
  await sees(SELECTED, 'posts.yml')
  await page.getByRole('searchbox').fill('TIDES')
  await expect.poll(() => page.locator('.name').allTextContents()).toEqual(['data', 'tides.csv'])
  expect(visited.complaints).toEqual([])
})

test('it shows a lost connection, and catches up', async () => {
  const dir = folder({ 'a.json': '1' })
  const first = await serve(dir)
  const visited = await visit(first.url)
  await row(visited.page, '/a.json').click()
  first.child.kill()
  await visited.sees('[role=status]', 'Connection lost. Retrying…')
  write(dir, { 'a.json': '2' })
  await serve(dir, new URL(first.url).port)
  await visited.sees('.value', '2')
  await visited.sees('[role=status]', 'Live')
  expect(visited.loads).toBe(1)
})

test.each([
  ['light', 1200],
  ['dark', 380],
])('every preview shows, and axe finds nothing serious (%s, %i px)', async (colorScheme, width) => {
  const { page } = await visit((await serve(sample())).url, { colorScheme, viewport: { width, height: 800 } })
  const previews = {
    drafts: () => page.getByText('drafts/broken.yml:4'),
    'data/site.json': () => page.getByText('"Field notes"'),
    'data/tides.csv': () => page.getByRole('cell', { name: 'Monday' }),
    'blog/ridge-walk.md': () => page.frameLocator('iframe').getByRole('cell', { name: 'The ridge' }),
    'gallery/swatch.png': () => page.getByText('240 × 120'),
    'styles/site.scss': () => page.getByText('a:hover'),
    'drafts/broken.yml': () => page.getByText('Line 4, column 1'),
  }
  for (const [path, shown] of Object.entries(previews)) {
    await page.getByRole('searchbox').fill(path)
    await row(page, `/${path}`).click()
    await shown().waitFor()
    expect(await seriousViolations(page)).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width)
  }
})

test('names and contents run nothing', async () => {
  const run = "localStorage.setItem('ran', 1)"
  const files = {
    [`<img src=x onerror="${run}">.md`]: `<script>${run}</script>\n\n[link](javascript:${run})`,
    'a.html': `<p>page</p><script>${run}</script><img src=x onerror="${run}">`,
    'a.svg': `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" onload="${run}"><script>${run}</script></svg>`,
  }
  const { url } = await serve(folder(files))
  const { page, sees } = await visit(url)
  for (const name of Object.keys(files)) {
    await page.locator('.name', { hasText: name }).click()
    await sees('h2', name)
    await (
      name.endsWith('svg') ? page.locator('img') : page.frameLocator('iframe').locator('p').first()
    ).waitFor()
  }
  for (const path of ['files/a.svg', 'files/a.html', 'render/a.html', '']) await page.goto(url + path)
  expect(await page.evaluate("localStorage.getItem('ran')")).toBeNull()
})

test('25,000 files make a few dozen rows', { timeout: 180_000 }, async () => {
  const { page, sees } = await visit(
    (await serve(folder(many(25_000, (i) => [`${i % 5}/${i}.json`, '1'])))).url,
  )
  await sees('.total', '25,000 files')
  await row(page, '/0').click()
  for (const key of ['*', 'End']) await page.keyboard.press(key)
  await sees(SELECTED, '24999.json')
  await expect.poll(() => row(page, '/4/24994.json').isVisible()).toBe(true)
  expect(await page.getByRole('treeitem').count()).toBeLessThan(80)
})
