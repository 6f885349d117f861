// The docs starter, built and in development.
import fs from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { openTab, openWindow, visit } from '../support/browser.js'
import { many, write } from '../support/folders.js'
import { png } from '../support/images.js'
import { CLI, start } from '../support/processes.js'
import { change, starter, viteBuild } from '../support/starters.js'
import { develop, filesIn, host } from '../support/vite.js'

const PHONE = { viewport: { width: 380, height: 700 } }
const CONTENT = {
  'content/404.md': '# Lost at sea',
  'content/a.md': `---\ntitle: A <b> title\ndescription: Says "hi" $&\n---\n\n<!-- private -->\n![](/p.png) [next](b.md)\n\n## One\n\n## Pelican\n\n\`\`\`\n${'wide '.repeat(60)}\n\`\`\`\n\nhttps://example.com/${'long'.repeat(40)}`,
  'content/b.md': '## Starts low\n\n[Text](/)',
  'content/c.mdx':
    '# Tabs\n\n<Tabs><TabItem label="x">First</TabItem><TabItem label="y">Second</TabItem></Tabs>',
  'content/public/p.png': png(3, 2),
  ...many(60, (i) => [`content/many/${i}.md`, `# Page ${i}`]),
}

describe('built under a sub-path', { timeout: 120_000 }, () => {
  let dist
  beforeAll(async () => {
    const dir = await starter('docs', CONTENT)
    expect(await viteBuild(dir, '--base', '/docs')).toEqual({ status: 0, complaint: '' })
    dist = `${dir}/dist`
  }, 120_000)
  const open = async (path, options) => visit((await host(dist, '/docs/')).url + path, options)
  const isHydrated = (page) =>
    expect.poll(() => page.evaluate("Object.keys(document.querySelector('main')).length")).toBeGreaterThan(0)

  /** A tab whose requests of this kind wait for `release`, which may also refuse them. */
  async function holding(pattern, path) {
    const context = await openWindow()
    let release
    const released = new Promise((resolve) => (release = resolve))
    await context.route(pattern, async (route) =>
      (await released) === 'refuse' ? route.abort() : route.continue(),
    )
    const tab = await openTab(context, 'about:blank')
    await tab.page.goto((await host(dist, '/docs/')).url + path, { waitUntil: 'commit' })
    return { ...tab, release }
  }

  test('a page has its title and description, as text', () => {
    expect(fs.readFileSync(`${dist}/a/index.html`, 'utf8')).toContain(
      '<title>A &#60;b&#62; title · Docs</title><meta name="description" content="Says &#34;hi&#34; $&#38;">',
    )
  })

  test('a link to a home page that no file stands for has the base', () => {
    expect(filesIn(dist)['b/index.html']).toContain('<a href="/docs/">Text')
  })

  test("it has no page's source", () => expect(JSON.stringify(filesIn(dist))).not.toContain('<!-- private'))

  test('its own 404 page is 404.html, and not in the sidebar', () => {
    const found = filesIn(dist)['404.html'].matchAll(/<(\w+)[^>]*>Lost at sea/g)
    expect(Array.from(found, ([, tag]) => tag)).toEqual(['title', 'h1'])
  })

  test('it can be read from the home page without JavaScript', async () => {
    const { page, sees } = await open('', { javaScriptEnabled: false })
    await page.locator('main').getByText('A <b> title').click()
    await sees('h1', 'A <b> title')
    expect((await page.locator('main img').boundingBox()).width).toBe(3)
    await page.getByRole('link', { name: 'next', exact: true }).click()
    await sees('#sidebar [aria-current]', 'Starts low')
    await page.locator('[rel=next]').click()
    await page.getByText('y', { exact: true }).click()
    await page.getByText('Second').waitFor()
  })

  test.each(['', 'index.html', 'a/#100%', 'c/index.html'])(
    '"%s" hydrates without a complaint',
    async (path) => {
      const { page, complaints } = await open(path)
      await isHydrated(page)
      expect(complaints).toEqual([])
    },
  )

  test('the theme switch changes the whole page', async () => {
    const { page } = await open('b/')
    await isHydrated(page)
    await page.getByLabel('Switch').click()
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(20, 22, 28)')
  })

  test('a page stays when the request for its JSON fails', async () => {
    const { page, release, complaints, sees } = await holding('**/*.json', 'a/')
    release('refuse')
    await expect.poll(() => complaints.join()).toContain('Cannot load')
    await sees('h1', 'A <b> title')
    await page.getByLabel('Switch').click()
    expect(await page.evaluate('document.documentElement.style.colorScheme')).toBe('dark')
  })

  test('on a phone, nothing scrolls sideways', async () => {
    expect(await (await open('a/', PHONE)).page.evaluate('document.documentElement.scrollWidth')).toBe(380)
  })

  test('on a phone, there is a table of contents', async () => {
    const { page } = await open('a/', PHONE)
    await page.locator('summary').click()
    await page.getByRole('link', { name: 'Pelican' }).click()
    await page.waitForURL('**/#pelican')
  })

  test('a long sidebar shows its current item', async () => {
    const { page } = await open('many/55/')
    await expect.poll(async () => (await page.locator('[aria-current]').boundingBox()).y).toBeLessThan(700)
  })

  test('text that was typed before the script came is searched, and a click outside closes the hits', async () => {
    const { page, release } = await holding('**/*.js', 'b/')
    await page.getByRole('combobox').fill('pelican')
    release()
    await page.getByRole('option').waitFor()
    await page.locator('h2').click()
    await page.getByRole('option').waitFor({ state: 'detached' })
  })

  test('Enter before the hits have come opens the first, and a hit in the same page closes them', async () => {
    const { page, release } = await holding('**/staticIndex*.js', 'a/')
    await isHydrated(page)
    await page.getByRole('combobox').fill('pelican')
    await page.keyboard.press('Enter')
    release()
    await page.waitForURL('**/a/#pelican')
    await page.getByRole('option').waitFor({ state: 'detached' })
  })

  /** A low window, with eight hits. */
  async function searching(path) {
    const { page } = await open(path, { viewport: { width: 1000, height: 250 } })
    await isHydrated(page)
    await page.getByRole('combobox').fill('page')
    await page.getByRole('option').nth(7).waitFor()
    return page
  }

  test('typing in the search box does not scroll the page', async () => {
    const page = await searching('a/')
    await page.evaluate('scrollTo(0, 200)')
    await page.keyboard.type(' 1')
    await page.keyboard.press('ArrowDown')
    expect(await page.evaluate('scrollY')).toBe(200)
  })

  test('the arrow keys keep the chosen hit in view', async () => {
    const page = await searching('a/')
    await page.keyboard.press('ArrowUp')
    await expect.poll(async () => (await page.locator('#hit-7').boundingBox()).y).toBeLessThan(250)
  })

  test('after Back, the hits do not cover the page', async () => {
    const page = await searching('a/')
    await page.keyboard.press('Enter')
    await page.waitForURL('**/many/**')
    await page.goBack({ waitUntil: 'networkidle' })
    expect(await page.getByRole('option').count()).toBe(0)
  })

  test('without JavaScript, the controls that need it are not shown', async () => {
    const { page } = await open('b/', { javaScriptEnabled: false })
    expect(await page.locator('header :is(input, button):visible').count()).toBe(0)
  })

  test.each([404, 200])(
    'after a redeploy whose host answers %i, the search asks for a reload',
    async (status) => {
      const { page } = await open('b/')
      await isHydrated(page)
      await page.route('**/assets/*.json', (route) => route.fulfill({ status, body: '<!doctype html>' }))
      await page.getByRole('combobox').fill('pelican')
      await page.getByText('reload the page').waitFor()
    },
  )
})

describe('a project of its own', { timeout: 120_000 }, () => {
  test('a base that is a URL gives links its path, and the build a sitemap', async () => {
    const dir = await starter('docs')
    await viteBuild(dir, '--base', 'https://example.com/repo/')
    const files = filesIn(`${dir}/dist`)
    expect(files['index.html']).toContain('<a href="/repo/guide/writing">writing a page')
    expect(files['sitemap.xml'].match(/https:\/\/example[^<]+/g)).toEqual(
      ['', 'guide/components/', 'guide/writing/'].map((url) => `https://example.com/repo/${url}`),
    )
  })

  test('a relative base is refused', async () => {
    expect((await viteBuild(await starter('docs'), '--base', './')).complaint).toContain(
      'the base cannot be relative',
    )
  })

  test('a page that lacks a component fails the build, and both are named', async () => {
    const { complaint } = await viteBuild(await starter('docs', { 'content/a.mdx': '<Chart />' }))
    expect(complaint).toContain('Cannot render /a.mdx: it uses the component <Chart>')
  })

  test('a page that imports a component which is not there fails the build, and both are named', async () => {
    const page = "import { Chart } from '@astrojs/starlight/components'\n\n<Chart />"
    const { complaint } = await viteBuild(await starter('docs', { 'content/guide/a.mdx': page }))
    expect(complaint).toMatch(/"Chart"[^]*guide\/a\.mdx/)
  })

  test('in development, an unknown component gives an overlay, and then the page', async () => {
    const root = await starter('docs', { 'content/a.mdx': '# Hi\n\n<Chart />' })
    const { page, sees } = await visit(
      `${(await develop({ root, cacheDir: `${root}/.vite`, logLevel: 'silent' })).url}a`,
    )
    await expect.poll(() => page.locator('vite-error-overlay .message-body').textContent()).toContain('Chart')
    change(`${root}/content/a.mdx`, '<Chart />', '')
    await sees('h1', 'Hi')
    await page.locator('vite-error-overlay').waitFor({ state: 'detached' })
  })

  test('in development, a page appears when it is written at the open address', async () => {
    const root = await starter('docs')
    const { sees } = await visit(
      `${(await develop({ root, cacheDir: `${root}/.vite`, logLevel: 'silent' })).url}new`,
    )
    await sees('h1', 'Not found')
    write(root, { 'content/new.md': '# New' })
    await sees('h1', 'New')
  })

  test('init overwrites no file, and names those that it kept', async () => {
    const dir = await starter('docs')
    write(dir, { 'index.html': 'Mine' })
    const { stderr } = await start(process.execPath, [CLI, 'init', 'docs'], { cwd: dir }).done
    expect(stderr).toContain('may not run: index.html.')
    expect(fs.readFileSync(`${dir}/index.html`, 'utf8')).toBe('Mine')
  })
})
