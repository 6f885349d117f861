import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { connect } from 'contexter-store/browser'
import { expect, test } from 'vitest'
import { folder, many, write } from '../support/folders.js'
import { navigate, row, sample, SELECTED, seriousViolations } from '../support/navigator.js'

const column = (page, n) => page.locator(`tbody td:nth-child(${n})`).allTextContents()

test('a folder is a table that fetches only the rows in view, until it sorts or filters', async () => {
  const dir = folder(many(2000, (i) => [`a/${i}.yml`, `rank: ${1000 - i}\ntitle: no ${i}x\n`]))
  const { page, press, sees, complaints } = await navigate(dir, '/', [])
  const fetched = []
  page.on('request', (request) =>
    fetched.push(...(decodeURIComponent(request.url()) + request.postData()).matchAll(/"record"/g)),
  )
  await page.getByRole('link', { name: 'a 2,000 files' }).click()
  await expect.poll(() => page.locator('th').allTextContents()).toEqual(['File', 'rank', 'title'])
  expect(fetched.length).toBeLessThan(100)
  await page.getByRole('button', { name: 'rank' }).press('Enter')
  await expect.poll(async () => (await column(page, 2)).slice(0, 2)).toEqual(['-999', '-998'])
  expect(await page.locator('tr').count()).toBeLessThan(80)
  await page.getByLabel('Filter rows').fill('NO 1234X')
  await expect.poll(() => column(page, 1)).toEqual(['1234.yml'])
  await page.getByRole('group', { name: 'Rows' }).focus()
  await press('ArrowDown', 'Enter')
  await sees('h2', 'a/1234.yml')
  expect(complaints).toEqual([])
})

test('images, plain text, links, the back button and a reload', async () => {
  const { page, sees, complaints } = await navigate(sample(), '/gallery', [])
  const widths = (images) => images.evaluateAll((all) => all.map((image) => image.naturalWidth > 0))
  await expect.poll(() => widths(page.locator('.gallery img'))).toEqual([true, true])
  await row(page, '/notes.txt').click()
  await sees('pre.code', fs.readFileSync('examples/sample/notes.txt', 'utf8'))
  await row(page, '/blog').click()
  await row(page, '/blog/ridge-walk.md').click()
  await expect.poll(() => widths(page.frameLocator('iframe').locator('img'))).toEqual([true])
  await page.frameLocator('iframe').getByRole('link', { name: 'tides' }).click()
  await sees(SELECTED, 'tides.csv')
  await page.evaluate('localStorage.clear()')
  await page.reload()
  await sees(SELECTED, 'tides.csv')
  await page.goBack()
  await sees(SELECTED, 'ridge-walk.md')
  // The sandbox also stops the scripts that Playwright puts into every frame.
  expect(complaints.filter((text) => !text.startsWith('Blocked script'))).toEqual([])
})

test('one list has all errors and warnings, and each leads to its line', async () => {
  const { page, sees } = await navigate(
    folder({ 'a/b.yml': 'a: 1\na: 2', 'zip.yml': 'a: 1\nb: 2\nzip: 01234' }),
    '/',
    [],
  )
  await page.getByRole('link', { name: '1 warning' }).click()
  await expect
    .poll(() => page.locator('.problems strong').allTextContents())
    .toEqual(['a/b.yml:2', 'zip.yml:3'])
  await page.getByText('zip.yml:3').click()
  await sees('.line.at', 'zip: 01234')
})

test('git marks have letters and names, and bubble up', async () => {
  const dir = folder({ 'a/kept.json': '1', 'a/edited.json': '1', 'a/old/gone.json': '1' })
  for (const command of [
    'init -q -b trunk',
    'add .',
    '-c user.name=Test -c user.email=test@example.com commit -qm First',
  ])
    execFileSync('git', command.split(' '), { cwd: dir })
  const { page, sees } = await navigate(dir, '/a/kept.json', ['--git'])
  write(dir, { 'a/edited.json': '2', 'a/new.json': '1' })
  fs.rmSync(`${dir}/a/old`, { recursive: true })
  const marks = (path) =>
    row(page, path)
      .locator('.git')
      .evaluateAll((all) => all.map((one) => `${one.textContent} ${one.ariaLabel}`))
  await expect.poll(() => marks('/a')).toEqual(['M 1 modified', 'A 1 added', 'D 1 removed'])
  const names = ['kept', 'edited', 'new', 'old/gone']
  await expect
    .poll(() => Promise.all(names.map((name) => marks(`/a/${name}.json`))))
    .toEqual([[], ['M modified'], ['A added'], ['D removed']])
  await sees('.git-branch', 'trunk')
  expect(await seriousViolations(page)).toEqual([])
})

test('without --edit, nothing offers to write, and nothing can', async () => {
  const { page, server, sees, press, holds } = await navigate(
    folder({ 'a.json': '{"a": 1}' }),
    '/a.json?view=source',
    [],
  )
  await sees('span.value', '1')
  await page.getByRole('tree').focus()
  await press('F2', 'Delete')
  expect(await page.locator('button, dialog, .editor').count()).toBe(0)
  expect(server.stdout).not.toContain('Editing')
  const mirror = connect(server.url)
  await expect(mirror.write('/a.json', '2', { overwrite: true })).rejects.toMatchObject({ code: 'FORBIDDEN' })
  await mirror.close()
  await holds('a.json', '{"a": 1}')
})

test('beyond loopback, editing needs the secret in the printed URL', async () => {
  const { page, server, press, holds } = await navigate(folder({ 'a.json': '{"a": 1}' }), '/a.json', [
    '--edit',
    '--host',
    '0.0.0.0',
  ])
  await expect.poll(() => server.stdout).toContain('Editing is on')
  const { origin, pathname } = new URL(server.url)
  expect(pathname).toMatch(/^\/[\da-f]{32}\/$/)
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"type":"remove","path":"/a.json"}',
  }
  for (const base of ['/', `/${'0'.repeat(32)}/`]) {
    expect((await fetch(`${origin}${base}@call`, init)).status).toBe(403)
    expect((await fetch(`${origin}${base}api`)).status).toBe(403)
  }
  await page.getByTitle('Edit a').click()
  await page.getByLabel('Value').fill('2')
  await press('Enter')
  await holds('a.json', '{"a": 2}')
})

test.each([
  ['light', 380],
  ['dark', 1200],
])('axe finds nothing serious while editing (%s, %i px)', async (colorScheme, width) => {
  const { page, server } = await navigate(sample(), '/', ['--edit'], {
    colorScheme,
    viewport: { width, height: 800 },
  })
  const views = {
    '/gallery': () => page.locator('.gallery').waitFor(),
    '/data/tides.csv': () => page.getByTitle('Edit day in row 1').click(),
    '/data/site.json': async () => {
      await page.getByTitle('Add to the file').click()
      await page.getByLabel('Key', { exact: true }).fill('new')
    },
    '/drafts/broken.yml?view=source&line=4': () => page.locator('.cm-line').first().waitFor(),
    '/?view=problems': () => page.getByRole('list', { name: 'Not saved' }).waitFor(),
    '/blog': () => page.getByRole('button', { name: 'Rename' }).click(),
  }
  for (const [place, prepare] of Object.entries(views)) {
    await page.goto(`${server.url}#${place}`)
    await prepare()
    expect(await seriousViolations(page), place).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width)
  }
})
