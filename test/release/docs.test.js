import { expect, test } from 'vitest'
import { blocksOf } from '../support/docs.js'
import { project } from '../support/folders.js'
import { start } from '../support/processes.js'

const PAGES = [
  'README.md',
  ...['formats', 'pages', 'plugins', 'react', 'content', 'migrating'].map((name) => `docs/${name}.md`),
]
const tidy = (text) => text.replace(/ +$/gm, '').trim()

test.each(PAGES)('the examples in %s print what it says', async (page) => {
  const { files, programs } = blocksOf(page)
  expect(programs.length).toBeGreaterThan(0)
  const cwd = project(files)
  for (const { source, output } of programs) {
    const { status, stdout, stderr } = await start(process.execPath, ['--input-type=module', '-e', source], {
      cwd,
    }).done
    expect([status, stderr, tidy(stdout)]).toEqual([0, '', tidy(output)])
  }
})
