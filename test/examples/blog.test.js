import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { png } from '../support/images.js'
import { change, starter, viteBuild } from '../support/starters.js'
import { develop, filesIn, host } from '../support/vite.js'

const loadsImage = (page, selector) =>
  expect.poll(() => page.locator(selector).evaluate((image) => image.naturalWidth)).toBeGreaterThan(0)

test(
  'built under a sub-path: pre-rendered, hydrated without a complaint, one post at a time',
  { timeout: 180_000 },
  async () => {
    const dir = await starter('blog')
    expect(await viteBuild(dir, '--base', '/notes/')).toEqual({ status: 0, complaint: '' })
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
    const root = await starter('blog')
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
    expect(tea.loads).toBe(1)
    expect(tides.loads).toBe(1)
  },
)

test(
  'tags with signs, posts in folders, other pages and every kind of cover are built',
  { timeout: 180_000 },
  async () => {
    const post = (title, more) => `---\ntitle: ${title}\ndate: 2026-01-01\n${more}\n---\nText`
    const dir = await starter('blog', {
      'content/posts/2025/a.md': post('Year', 'tags: [C++, Rust]\ncover: /images/a.png'),
      'content/posts/a/index.md': post('Folder', 'tags: ["C#", rust]\ncover: /open.png'),
      'content/posts/why C#.md': post('Why', 'cover: https://example.com/a.png'),
      'content/about.md': '# About',
      'content/images/a.png': png(3, 2),
      'public/open.png': png(3, 2),
    })
    expect(await viteBuild(dir, '--base', '/notes')).toEqual({ status: 0, complaint: '' })
    const files = filesIn(`${dir}/dist`)
    const titlesIn = (tag) =>
      Array.from(files[`tags/${tag}/index.html`].matchAll(/<h2><a [^>]*>(\w+)/g), ([, title]) => title).sort()
    expect(titlesIn('rust')).toEqual(['Folder', 'Year'])
    expect(titlesIn('c-plus-plus')).toEqual(['Year'])
    expect(titlesIn('c-sharp')).toEqual(['Folder'])
    expect(files['posts/2025/a/index.html']).toMatch(/<img class="cover" src="\/notes\/assets\/a-/)
    expect(files['posts/a/index.html']).toContain('src="/notes/open.png"')
    expect(files['posts/why C#/index.html']).toContain('src="https://example.com/a.png"')
    const { page, sees, complaints } = await visit(`${(await host(`${dir}/dist`, '/notes/')).url}about/`)
    await sees('h1', 'About')
    await expect
      .poll(() => page.evaluate("Object.keys(document.querySelector('h1').parentNode).length"))
      .toBeGreaterThan(0)
    expect(complaints).toEqual([])
  },
)
