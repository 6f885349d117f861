import fs from 'node:fs'
import express from 'express'
import { expect, test } from 'vitest'
import { visit } from '../support/browser.js'
import { project } from '../support/folders.js'
import { seriousViolations } from '../support/navigator.js'
import { cli, listen, PROJECT } from '../support/processes.js'
import { viteBuild } from '../support/starters.js'

test('the manual has no broken link, and no other warning', async () => {
  const result = await cli(['check', 'docs', '--strict', '--config', 'examples/docs/contexter.config.ts'])
  expect(result).toMatchObject({ status: 0, stderr: '' })
})

test(
  'built under a sub-path, it is pre-rendered, and navigation, search and the theme work',
  { timeout: 240_000 },
  async () => {
    const dir = project()
    for (const name of ['docs', 'examples/docs', 'examples/shared', 'examples/manual.config.js'])
      fs.cpSync(`${PROJECT}/${name}`, `${dir}/${name}`, {
        recursive: true,
        filter: (file) => !/(?:dist|\.scratch|node_modules)$/.test(file),
      })
    const built = await viteBuild(dir, '--config', 'examples/manual.config.js', '--base', '/manual/')
    expect(built).toEqual({ status: 0, complaint: '' })
    const dist = `${dir}/examples/docs/dist`
    expect(fs.readFileSync(`${dist}/guides/search/index.html`, 'utf8')).toMatch(
      /<title>Search · [^]*class="shiki/,
    )

    const { url } = await listen(express().use('/manual', express.static(dist)))
    const { page, sees, complaints } = await visit(`${url}/manual/guides/search`)
    await sees('#sidebar [aria-current]', 'Search')
    expect(await page.locator('.breadcrumbs a').allTextContents()).toEqual(['Docs', 'Guides'])
    expect(await page.locator('.toc a').allTextContents()).toContain('What is found')
    await page.locator('[rel=next]').click()
    await sees('h1', 'Images')

    await expect
      .poll(async () => {
        await page.getByRole('combobox').fill('')
        await page.getByRole('combobox').fill('sitemap')
        return page.getByRole('option').first().textContent({ timeout: 2000 })
      })
      .toContain('Recipes')
    await page.keyboard.press('Enter')
    await page.waitForURL('**/manual/recipes/#a-sitemap')
    const scheme = () => page.evaluate('document.documentElement.style.colorScheme')
    await expect.poll(async () => (await page.getByLabel('Switch').click(), scheme())).toBe('dark')
    await page.reload()
    expect(await scheme()).toBe('dark')
    expect(await seriousViolations(page)).toEqual([])
    expect(complaints).toEqual([])
    await page.goto(`${url}/manual/navigator/`)
    await page.getByRole('button', { name: 'Try the sample' }).waitFor()
  },
)
