import fs from 'node:fs'
import path from 'node:path'
import { slug } from 'github-slugger'
import { expect, test } from 'vitest'
import { blocksOf } from '../support/docs.js'
import { project } from '../support/folders.js'
import { CLI, start } from '../support/processes.js'

const ALL = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync('docs', { recursive: true })
    .flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
]
const PAGES = ALL.filter((page) => /^```js run$/m.test(fs.readFileSync(page, 'utf8')))
const tidy = (text) => text.replace(/ +$/gm, '').trim()

test.each(PAGES)('the examples in %s print what it says', async (page) => {
  const { files, programs } = blocksOf(page)
  expect(programs.length).toBeGreaterThan(0)
  const cwd = project(files)
  for (const { source, language, output } of programs) {
    if (language === 'sh') {
      const command = source.replace('npx contexter-store', `node ${CLI}`)
      expect(tidy((await start('sh', ['-c', command], { cwd }).done).stdout)).toBe(tidy(output))
      continue
    }
    const { status, stdout, stderr } = await start(process.execPath, ['--input-type=module', '-e', source], {
      cwd,
    }).done
    expect(status).toBe(0)
    expect(stderr).toBe('')
    expect(tidy(stdout)).toEqual(tidy(output))
  }
})

test('every link in the docs leads to a file, and to a heading', () => {
  const prose = (page) => fs.readFileSync(page, 'utf8').replace(/^(```+)[^]*?^\1$|`[^`\n]*\]\([^`\n]*`/gm, '')
  const links = ALL.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => ({
      page,
      anchor,
      file: file ? path.join(path.dirname(page), file) : page,
    })),
  )
  const anchorsOf = (file) => [...prose(file).matchAll(/^#+ (.+)/gm)].map(([, title]) => slug(title))
  expect(links.length).toBeGreaterThan(50)
  expect(
    links.filter(({ file, anchor }) => !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))),
  ).toEqual([])
})

test('the troubleshooting page has every code that the source gives', () => {
  const source = fs
    .readdirSync('src', { recursive: true })
    .flatMap((name) => (name.endsWith('.ts') ? fs.readFileSync(`src/${name}`, 'utf8') : []))
    .join('')
  const codes = new Set(source.match(/(?<=(?:Fault\(|faultAt\(|refusal\(|code: )\s*')[A-Z]+(?=')/g))
  const page = fs.readFileSync('docs/troubleshooting.md', 'utf8')
  expect(codes.size).toBeGreaterThan(30)
  expect([...codes].filter((code) => !page.includes(`\`${code}\``))).toEqual([])
})
