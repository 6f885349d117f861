import fs from 'node:fs'
import axe from 'axe-core'
import { expect } from 'vitest'
import { visit } from './browser.js'
import { folder } from './folders.js'
import { PROJECT, startCli } from './processes.js'

export const SELECTED = '[aria-selected=true] .name'

export async function serve(dir, port = '0', flags = []) {
  const running = startCli([
    'serve',
    dir,
    '--port',
    port,
    '--config',
    'examples/contexter.config.js',
    ...flags,
  ])
  await expect.poll(() => running.stdout).toContain('http://')
  return Object.assign(running, { url: /http\S+/.exec(running.stdout)[0] })
}

export function sample() {
  const dir = folder()
  fs.cpSync(`${PROJECT}/examples/sample`, dir, { recursive: true })
  return dir
}

export const row = (page, path) => page.locator(`[role=treeitem][title=${JSON.stringify(path)}]`)

/** The navigator on a folder, at a place. `holds` waits until a file has that text, or is gone. */
export async function navigate(dir, place, flags = ['--edit'], options) {
  const server = await serve(dir, '0', flags)
  const visited = await visit(`${server.url}#${place}`, options)
  await visited.sees('[role=status]', 'Live')
  const read = (name) =>
    fs.existsSync(`${dir}/${name}`) ? fs.readFileSync(`${dir}/${name}`, 'latin1') : undefined
  return Object.assign(visited, {
    server,
    holds: (name, text) => expect.poll(() => read(name)).toBe(text),
    says: (text) => visited.page.locator('.notice', { hasText: text }).waitFor(),
    async press(...keys) {
      for (const key of keys) await visited.page.keyboard.press(key)
    },
  })
}

export async function seriousViolations(page) {
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate('axe.run({ iframes: false })')
  return violations.filter(({ impact }) => ['serious', 'critical'].includes(impact))
}
