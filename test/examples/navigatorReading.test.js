import fs from 'node:fs'
import { expect, test } from 'vitest'
import { openTab, visit } from '../support/browser.js'
import { browserFor, drop } from '../support/browserFolders.js'
import { folder, many, project, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { navigate, row, SELECTED, serve } from '../support/navigator.js'
import { PROJECT } from '../support/processes.js'
import { host } from '../support/vite.js'

const column = (page, n) =>
  expect.poll(() => page.locator(`tbody tr:not(.held) td:nth-child(${n})`).allTextContents())
const frame = (page) => page.frameLocator('iframe')
const scrolled = (page) =>
  expect.poll(() =>
    frame(page)
      .locator('body')
      .evaluate(() => scrollY),
  )
const isInView = (locator) =>
  expect
    .poll(() =>
      locator.evaluate((one) => {
        const { left, top, height } = one.getBoundingClientRect()
        return one.contains(one.ownerDocument.elementFromPoint(left + 1, top + height / 2))
      }),
    )
    .toBe(true)
const LONG = 'Filler\n\n'.repeat(200)
const read = (files, place, options) => navigate(folder(files), place, [], options)

async function search({ page, press }, words) {
  await press('Control+k')
  await page.getByLabel('Words to find').fill(words)
  await press('Enter')
}

const COLUMNS = [[['$950', '$1,850,000']], [['-28.78%', '-2.78%']], [['12/31/2016', '1/5/2018']]]
const asCsv = (values) => [{ 'a.csv': `v,w\n${values.map((v) => `"${v}",x\n`).join('')}` }, '/a.csv']
const asFolder = (values) => [
  many(values.length, (i) => [`${i}.json`, JSON.stringify({ v: values[i] })]),
  '/',
]

test.each([asCsv, asFolder].flatMap((make) => COLUMNS.map(([values]) => [values, make.name, make])))(
  '%j is sorted by value (%s)',
  async (values, _, make) => {
    const { page } = await read(...make(values.toReversed()))
    await page.getByRole('button', { name: 'v', exact: true }).click()
    await column(page, 2).toEqual(values)
  },
)

test.each([asCsv, asFolder])(
  'dates that could be read two ways stay text, and the header says so (%#)',
  async (make) => {
    const [files, place] = make(['2/1/2016', '1/5/2018'])
    const { page } = await read(files, `${place}?sort=v`)
    await column(page, 2).toEqual(['1/5/2018', '2/1/2016'])
    await page.getByRole('columnheader', { name: 'sorted as text' }).waitFor()
  },
)

test('a filter matches no row number', async () => {
  const { page } = await read({ 'a.csv': `v,w\n${'x,y\n'.repeat(2001)}in 2000,y\n` }, '/a.csv?text=2000')
  await column(page, 2).toEqual(['in 2000'])
})

test('a filter matches names and values, and no nested key', async () => {
  const { page } = await read(
    { 'a.yml': 'r: { district: 1 }', 'b.yml': 'r: District 9', 'district.yml': 'r: 1' },
    '/?text=district',
  )
  await column(page, 1).toEqual(['b.yml', 'district.yml'])
})

test("a table has its file's order of columns", async () => {
  const { page } = await read({ 'a.csv': 'country,2020,2019,note\nx,1,2,y\n' }, '/a.csv')
  await expect
    .poll(() => page.locator('th').allTextContents())
    .toEqual(['Row', 'country', '2020', '2019', 'note'])
})

test("a row's name stays in view when a wide table is scrolled", async () => {
  const { page } = await read({ 'a.json': JSON.stringify(many(30, (i) => [`field${i}`, i])) }, '/')
  await page.getByRole('button', { name: 'field29' }).focus()
  await isInView(page.locator('.cell.file'))
})

test("a folder's table counts a field's values, filters by one, and a reload keeps that", async () => {
  const { page } = await read(
    many(5, (i) => [`d/${i}.yml`, `party: ${i < 3 ? 'Green' : 'Blue'}\nn: ${i}`]),
    '/',
  )
  await page.getByLabel('Include subfolders').check()
  await page.getByRole('button', { name: 'By field' }).click()
  await page.getByLabel('Filter by field').selectOption('party')
  await page.getByLabel('Only where party is').selectOption('Blue (2)')
  for (let i = 0; i < 2; i++) await page.getByRole('button', { name: 'n', exact: true }).click()
  await page.reload()
  await column(page, 1).toEqual(['d/4.yml', 'd/3.yml'])
})

test(
  'on 25,000 files, sorting and filtering download under 300 kB, and a rare field has its column',
  { timeout: 240_000 },
  async () => {
    const files = many(25_000, (i) => [
      `${i}.yml`,
      `n: ${-i}\nnote: Number ${i} ${'text '.repeat(100)}\n${i === 20_000 ? 'rare: 1' : ''}`,
    ])
    const { page } = await read(files, '/')
    await expect
      .poll(() => page.locator('th').allTextContents(), { timeout: 120_000 })
      .toEqual(['File', 'n', 'note', 'rare'])
    const bodies = []
    page.on('response', (response) => bodies.push(response.body()))
    await page.getByRole('button', { name: 'n', exact: true }).click()
    await column(page, 1).toContain('24999.yml')
    await page.getByLabel('Filter rows').fill('number 1234')
    await column(page, 1).toHaveLength(11)
    expect(Buffer.concat(await Promise.all(bodies)).length).toBeLessThan(300_000)
  },
)

test('wiki links, callouts and images in public work with no config', async () => {
  const files = {
    'docs/a.md': '[[Other]]\n\n::: tip\nMind\n:::\n\n![p](/p.png)',
    'docs/x/Other.md': 'There',
    'docs/public/p.png': png(3, 2),
  }
  const { page, sees } = await read(files, '/docs/a.md')
  await frame(page).locator('.markdown-alert').getByText('Mind').waitFor()
  await expect
    .poll(() =>
      frame(page)
        .locator('img')
        .evaluate((image) => image.naturalWidth),
    )
    .toBe(3)
  await frame(page).getByText('Other').click()
  await sees(SELECTED, 'Other.md')
})

test('a dead link is named as it was written', async () => {
  const { page, says } = await read({ 'a.md': '[[No such note]]' }, '/a.md')
  await frame(page).getByText('No such note').click()
  await says('This link leads to no file: No such note')
})

test("a page's warnings leave it in view", async () => {
  const { page } = await read({ 'a.md': '[[One]]\n\n[[Two]]\n\n[[Three]]\n\nEnd\n' }, '/a.md')
  await frame(page).getByText('End').waitFor()
  expect((await page.locator('iframe').boundingBox()).y).toBeLessThan(400)
})

test("a tab's title names the open file", async () => {
  const { page } = await read({ 'a/b.md': '' }, '/a/b.md')
  await expect.poll(() => page.title()).toBe('a/b.md · contexter-store')
})

test('a mailto link opens', async () => {
  const { page } = await read({ 'a.md': '[write](mailto:a@example.com)' }, '/a.md')
  await page.evaluate(
    'void (navigation.onnavigate = (event) => (event.preventDefault(), (window.opened = event.destination.url)))',
  )
  await frame(page).getByText('write').click()
  await expect.poll(() => page.evaluate('window.opened')).toBe('mailto:a@example.com')
})

test("a config's own page options win", async () => {
  const base = project({
    'my.config.mjs': `import { pages } from 'contexter-store/plugins'
      export default { plugins: [pages({ wikilinks: false })] }`,
    'c/a.md': '[[a]]',
  })
  const { page } = await navigate(`${base}/c`, '/a.md', ['--config', `${base}/my.config.mjs`])
  await frame(page).getByText('[[a]]').waitFor()
})

test('an image on another host is asked for only on request', async () => {
  const { page } = await read({ 'a.md': '![p](https://example.com/p.png)', 'b.md': '' }, '/b.md')
  const asked = []
  await page.route(
    'https://example.com/**',
    (route) => (asked.push(route.request().url()), route.fulfill({ body: png(3, 2) })),
  )
  await row(page, '/a.md').click()
  await expect
    .poll(() =>
      frame(page)
        .locator('img')
        .evaluate((image) => image.complete),
    )
    .toBe(true)
  expect(asked).toEqual([])
  await page.getByRole('button', { name: 'Load images' }).click()
  await expect
    .poll(() =>
      frame(page)
        .locator('img')
        .evaluate((image) => image.naturalWidth),
    )
    .toBe(3)
})

test.each([
  ['a long section', { 'a.md': `## One\n\n${LONG}A heron\n\n${LONG}` }, '/', frame],
  ['the open page', { 'a.md': `${LONG}A heron` }, '/a.md', frame],
  ['a table', { 'a.csv': `a,b\n${'x,y\n'.repeat(500)}x,heron\n` }, '/'],
  ['YAML', { 'a.yml': `list:\n${'  - a: { b: x }\n'.repeat(300)}  - a: { b: heron }` }, '/'],
  ['a text file', { 'a.txt': `${LONG}heron` }, '/'],
  ['a broken file', { 'a.yml': 'heron: [' }, '/'],
  ['a key', { 'a.json': '{"heron": 1}' }, '/'],
])(
  'a search hit in %s is in view, and marked',
  async (_, files, place, within = (page) => page.locator('main')) => {
    const app = await read(files, place)
    await search(app, 'heron')
    await isInView(within(app.page).locator('mark', { hasText: 'heron' }))
  },
)

test('Enter opens the hit of the query that was typed last', async () => {
  const app = await read({ 'a.md': 'heron', 'b.md': 'gull' }, '/')
  await app.press('Control+k')
  await app.page.getByLabel('Words to find').fill('heron')
  await app.page.getByRole('option').waitFor()
  let release
  const released = new Promise((resolve) => (release = resolve))
  await app.page.route('**/@search*', (route) => released.then(() => route.continue()))
  await app.page.getByLabel('Words to find').fill('gull')
  await app.press('Enter')
  release()
  await app.sees(SELECTED, 'b.md')
})

test('search says what it leaves out', async () => {
  const app = await read({ 'big.csv': `a,b\n${'x,y\n'.repeat(600_000)}`, 'a.md': 'heron' }, '/a.md')
  await app.press('Control+k')
  await app.page.getByLabel('Words to find').fill('heron')
  await app.page.locator('dialog').getByText('such as /big.csv').waitFor()
})

test('a page keeps its place through a save from outside, a reload and Back, and a link within it is a step', async () => {
  const dir = folder({ 'a.md': `${LONG}[on](#end)\n\n${LONG}## End\n\n${LONG}` })
  const { page } = await navigate(dir, '/a.md', [])
  await frame(page)
    .getByText('on', { exact: true })
    .evaluate((link) => link.scrollIntoView())
  const top = await frame(page)
    .locator('body')
    .evaluate(() => scrollY)
  fs.appendFileSync(`${dir}/a.md`, 'Added')
  await frame(page).getByText('Added').waitFor()
  await scrolled(page).toBe(top)
  await expect.poll(() => page.evaluate('history.state?.page')).toBe(top)
  await page.reload()
  await scrolled(page).toBe(top)
  await frame(page).getByText('on', { exact: true }).click()
  await scrolled(page).toBeGreaterThan(top + 1000)
  await page.goBack()
  await scrolled(page).toBe(top)
})

test("a page's image follows the disk", async () => {
  const dir = folder({ 'a.md': '![p](p.png)', 'p.png': png(3, 2) })
  const { page } = await navigate(dir, '/a.md', [])
  const width = () =>
    expect.poll(() =>
      frame(page)
        .locator('img')
        .evaluate((image) => image.naturalWidth),
    )
  await width().toBe(3)
  write(dir, { 'p.png': png(5, 2) })
  await width().toBe(5)
  fs.rmSync(`${dir}/p.png`)
  await frame(page).getByAltText('Missing or broken image: p.png').waitFor()
})

test("a page's image that breaks is marked", async () => {
  const dir = folder({ 'a.md': '![p](p.png)', 'p.png': png(3, 2) })
  const { page } = await navigate(dir, '/a.md', [])
  await frame(page).getByAltText('p', { exact: true }).waitFor()
  write(dir, { 'p.png': 'No picture' })
  await frame(page).getByAltText('Missing or broken image: p.png').waitFor()
})

test('a text file that was selected while the server was down shows when it is back', async () => {
  const dir = folder({ 'a.txt': 'Words' })
  const { page, server, sees } = await navigate(dir, '/', [])
  server.child.kill()
  await sees('[role=status]', 'Connection lost. Retrying…')
  await row(page, '/a.txt').click()
  await page.getByText('when the connection is back').waitFor()
  await serve(dir, new URL(server.url).port)
  await sees('pre.code', 'Words')
})

test.each([
  ['no answer', (route) => route.abort()],
  ["a proxy's error page", (route) => route.fulfill({ status: 502, body: '<h1>Bad Gateway</h1>' })],
])('a file whose requests got %s can be edited once they are answered', async (_, fail) => {
  const { page } = await navigate(folder({ 'a.md': '---\nn: 1\n---\n', 'b.txt': '' }), '/b.txt')
  await page.route(/@batch|@call/, fail)
  await row(page, '/a.md').click()
  await page.getByText('The server does not answer').waitFor()
  await page.unrouteAll()
  await page.getByTitle('Edit n').waitFor()
})

test('after a click in a page, Page Down scrolls it, Ctrl+K searches, and a click outside closes that', async () => {
  const { page, press } = await read({ 'a.md': `Start\n\n${LONG}` }, '/a.md')
  await frame(page).getByText('Start').click()
  await press('PageDown')
  await scrolled(page).toBeGreaterThan(100)
  await press('Control+k')
  await page.locator('dialog').waitFor()
  await page.mouse.click(5, 700)
  await page.locator('dialog').waitFor({ state: 'detached' })
})

test("a middle click on a page's link opens the navigator there", async () => {
  const { page } = await read({ 'a.md': '[go](b.md)', 'b.md': '' }, '/a.md')
  const [tab] = await Promise.all([
    page.context().waitForEvent('page'),
    frame(page).getByText('go').click({ button: 'middle' }),
  ])
  await tab.getByRole('heading', { name: 'b.md' }).waitFor()
})

test('on a phone, the tree is out of the way until it is asked for', async () => {
  const { page, sees } = await read({ 'a.md': '', 'b.md': '' }, '/a.md', {
    viewport: { width: 380, height: 800 },
  })
  expect((await page.locator('main').boundingBox()).height).toBeGreaterThan(660)
  await page.getByRole('button', { name: 'Files' }).click()
  await row(page, '/b.md').click()
  await sees('h2:visible', 'b.md')
})

const staticPage = () => host(`${PROJECT}/dist/navigator`, '/any/path/')

test('the static page edits a dropped folder, and offers it again', async () => {
  const dir = folder({ 'a.yml': 'n: 1\n', 'p.md': '![p](p.png)', 'p.png': png(3, 2) })
  const { url } = await staticPage()
  const { page, sees } = await openTab(await browserFor(new URL(url).origin), url)
  await page.getByRole('button', { name: 'Open a folder' }).waitFor()
  await drop(page, dir)
  await row(page, '/p.md').click()
  await expect
    .poll(() =>
      frame(page)
        .locator('img')
        .evaluate((image) => image.naturalWidth),
    )
    .toBe(3)
  await row(page, '/a.yml').click()
  await page.getByTitle('Edit n').click()
  await page.keyboard.type('2\n')
  await expect.poll(() => fs.readFileSync(`${dir}/a.yml`, 'utf8')).toBe('n: 2\n')
  await sees('.value', '2')
  await page.getByRole('link', { name: 'Close' }).click()
  await page.getByRole('button', { name: 'Reopen' }).click()
  await sees('.value', '2')
})

test('the static page gives a form to a file that names its schema', async () => {
  const dir = folder({ 's.json': '{"properties": {"size": {}}}', 'a.json': '{"$schema": "s.json"}' })
  const { url } = await staticPage()
  const { page } = await openTab(await browserFor(new URL(url).origin), url)
  await page.getByRole('button', { name: 'Open a folder' }).waitFor()
  await drop(page, dir)
  await row(page, '/a.json').click()
  await page.getByLabel('Size').waitFor()
})

test('a browser without the API is told so, and can try the sample', async () => {
  const { page } = await visit('about:blank')
  await page.addInitScript('delete window.showDirectoryPicker')
  await page.goto((await staticPage()).url)
  await page.getByText('This browser cannot open a folder').waitFor()
  await page.getByRole('button', { name: 'Try the sample' }).click()
  await row(page, '/notes.txt').click()
  await page.locator('pre.code').waitFor()
})
