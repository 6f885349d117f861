import fs from 'node:fs'
import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { cleanEnv } from '../support/packed.js'
import { PROJECT, start } from '../support/processes.js'
import { develop, filesIn, host, SLOW_BUILD_NOTE } from '../support/vite.js'

function copy() {
  const dir = project()
  fs.cpSync(`${PROJECT}/examples/blog`, dir, {
    recursive: true,
    filter: (file) => !/(?:dist|\.scratch|node_modules)$/.test(file),
  })
  return dir
}
const change = (file, from, to) => fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to))
const loadsImage = (page, selector) =>
  expect.poll(() => page.locator(selector).evaluate((image) => image.naturalWidth)).toBeGreaterThan(0)

test(
  'built under a sub-path: pre-rendered, hydrated without a complaint, one post at a time',
  { timeout: 180_000 },
  async () => {
    const dir = copy()
    const built = await start(process.execPath, ['prerender.js', '/notes/'], { cwd: dir, env: cleanEnv }).done
    const complaint = stripVTControlCharacters(built.stderr).split(SLOW_BUILD_NOTE).join('')
    expect([built.status, complaint.trim()]).toEqual([0, ''])
    const files = filesIn(`${dir}/dist`)
    expect(JSON.stringify(files)).not.toMatch(/island|Unfinished|oniguruma|markdown-it/i)
    expect(files['posts/tide-tables/index.html']).toMatch(
      /<title>Reading[^]*<img width="800" height="220" src="\/notes\/assets\/tide-\w+\.svg"[^]*class="shiki/,
    )
    expect(files['posts/tea/index.html']).toContain('2 cups: 6 g')

    const site = await host(`${dir}/dist`, '/notes/')
    const { page, sees, complaints } = await visit(site.url)
    const fetched = () => site.requests.filter((url) => url.endsWith('.json'))
    await loadsImage(page, '.cover')
    expect(fetched()).toEqual([])
    await page.getByRole('link', { name: 'A walk along' }).click()
    await expect.poll(fetched).toHaveLength(1)
    await page.getByRole('link', { name: 'a pot of tea' }).click()
    await sees('h2#amounts', 'How much')
    await expect
      .poll(async () => (await page.getByRole('button').click(), page.locator('output').textContent()))
      .not.toBe('2 cups: 6 g')
    await page.locator('[rel=next]').click()
    await loadsImage(page, '.prose img')
    await page.getByRole('link', { name: 'walks' }).click()
    await expect.poll(() => page.locator('.teaser').count()).toBe(2)
    expect(await page.locator('.cover').evaluate((image) => image.currentSrc)).toMatch(/ridge-\w+-640\.webp$/)

    await expect
      .poll(
        async () => (
          await page.getByRole('combobox').fill(''),
          await page.getByRole('combobox').fill('teh'),
          page.getByRole('option').count()
        ),
      )
      .toBe(3)
    await page.keyboard.press('ArrowUp')
    const last = await page.getByRole('option', { selected: true }).getAttribute('href')
    expect(last).toBe(await page.getByRole('option').last().getAttribute('href'))
    await page.keyboard.press('Enter')
    await page.waitForURL(`**${last}`)
    expect(complaints).toEqual([])
  },
)

test(
  'in development: edits to MDX, images and drafts need no reload, and errors show and clear',
  { timeout: 180_000 },
  async () => {
    const root = copy()
    const server = await develop({ root, base: '/notes/', cacheDir: `${root}/.vite`, logLevel: 'silent' })
    const tea = await visit(`${server.url}posts/tea/`)
    await tea.page.getByRole('button').click()
    const mdx = `${root}/content/posts/tea.mdx`
    change(mdx, 'How much', 'How many')
    await tea.sees('h2#amounts', 'How many')
    await tea.sees('output', '3 cups: 9 g')
    expect(tea.complaints).toEqual([])

    change(mdx, '{3}', '{3 +}')
    await expect
      .poll(() => tea.page.locator('vite-error-overlay .message-body').textContent())
      .toMatch(/tea\.mdx:13:\d+: Invalid MDX/)
    expect(tea.complaints).toEqual([expect.stringContaining('content/posts/tea.mdx:13')])
    const tides = await visit(`${server.url}posts/tide-tables/`)
    await loadsImage(tides.page, '.prose img')
    change(mdx, '{3 +}', '{4}')
    await expect.poll(() => tea.page.locator('vite-error-overlay').count()).toBe(0)
    await expect.poll(() => tea.page.locator('output').textContent()).toMatch(/(?:8|12) g/)

    change(`${root}/content/posts/images/tide.svg`, 'width="800"', 'width="500"')
    await expect
      .poll(() =>
        tides.page
          .locator('.prose img')
          .evaluate((image) => [image.naturalWidth, image.getAttribute('width')]),
      )
      .toEqual([500, '500'])
    change(`${root}/content/posts/island.md`, /2026-06-01\ndraft: true/, '2026-04-12')
    await tides.sees('[rel=next]', 'The island at low water →')
    expect([tea.loads, tides.loads]).toEqual([1, 1])
  },
)
