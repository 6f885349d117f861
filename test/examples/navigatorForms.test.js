import fs from 'node:fs'
import { expect, test } from 'vitest'
import { project, write } from '../support/folders.js'
import { navigate, seriousViolations } from '../support/navigator.js'

const CONFIG = `import { references } from 'contexter-store/plugins'
  import { z } from 'zod'
  export default {
    declaredSchemas: true,
    unique: { '*.md': 'contact' },
    relations: { page: { writer: references('author', { in: '/people' }) } },
    schemas: { '*.md': z.object({
      contact: z.email().describe('Where readers write to'),
      tags: z.array(z.string()).min(1),
      stars: z.number().max(5).optional(),
      kinds: z.array(z.enum(['note', 'essay'])).optional(),
      days: z.array(z.coerce.date()).optional(),
      author: z.string().optional(),
      seo: z.object({ noIndex: z.boolean() }).meta({ title: 'Search engines' }).optional(),
    }) },
  }`
const GOOD = '---\ncontact: a@example.com # kept\ntags: [x]\n---\nText\n'

async function open(files, place) {
  const base = project({ 'my.config.mjs': CONFIG, 'c/people/ann.yml': 'name: Ann' })
  write(`${base}/c`, files)
  const app = await navigate(`${base}/c`, place, ['--edit', '--config', `${base}/my.config.mjs`])
  const click = (name) => app.page.getByRole('button', { name, exact: true }).click()
  const marked = () => expect.poll(() => app.page.locator('.notes .refusal').count())
  return { ...app, dir: `${base}/c`, click, marked }
}

test('a new file is a form, is written when it is valid, and has nothing invented', async () => {
  const { page, click, holds, marked } = await open({}, '/')
  await click('New file')
  await page.keyboard.type('new.md\n')
  await page.locator('dialog').waitFor({ state: 'detached' })
  await click('Create')
  await marked().toBe(2)
  expect(await seriousViolations(page)).toEqual([])
  await holds('new.md', undefined)
  await page.getByLabel('Contact').fill('a@example.com')
  await click('Add to Tags')
  await page.getByRole('textbox', { name: 'Tags 1' }).fill('2024')
  await click('Create')
  await holds('new.md', '---\ncontact: a@example.com\ntags:\n  - "2024"\n---\n')
})

test('a file with two bad fields has both marked, and they are saved together', async () => {
  const { page, click, holds, marked } = await open(
    { 'a.md': '---\ncontact: none # kept\ntags: [x]\nstars: 9\n---\nText\n' },
    '/a.md',
  )
  await marked().toBe(2)
  await page.getByLabel('Contact').fill('a@example.com')
  await page.getByLabel('Stars').fill('4.5')
  await click('Save')
  await holds('a.md', '---\ncontact: a@example.com # kept\ntags: [x]\nstars: 4.5\n---\nText\n')
})

test('optional fields, items of enums and dates, nested objects and references have their own controls', async () => {
  const { page, click, holds } = await open({ 'a.md': GOOD }, '/a.md')
  await page.getByText('Where readers write to').waitFor()
  await click('Add to Kinds')
  await page.getByRole('combobox', { name: 'Kinds 1' }).selectOption('essay')
  await click('Add to Days')
  await page.locator('[type=date]').fill('2026-01-02')
  await page.getByLabel('Author').selectOption('Ann (ann)')
  await click('Add Search engines')
  await page.getByLabel('No index').check()
  await click('Save')
  await holds(
    'a.md',
    GOOD.replace(
      '[x]\n',
      '[x]\nkinds:\n  - essay\ndays:\n  - "2026-01-02"\nauthor: ann\nseo:\n  noIndex: true\n',
    ),
  )
})

test("a form keeps another program's change to another field, and asks about the same one", async () => {
  const { page, dir, click, holds } = await open({ 'a.md': GOOD }, '/a.md')
  await page.getByLabel('Stars').fill('1')
  write(dir, { 'a.md': GOOD.replace('[x]', '[y]\nstars: 2') })
  await click('Save')
  await page.getByText('It has become 2 meanwhile').waitFor()
  await click('Save')
  await holds('a.md', GOOD.replace('[x]', '[y]\nstars: 1'))
})

test('a JSON Schema with a $ref to another file gives a form', async () => {
  const files = {
    's.json': '{"properties": {"size": {"$ref": "size.json"}}}',
    'size.json': '{"title": "Boat size", "enum": [1, 2]}',
    'a.json': '{"$schema": "s.json", "size": 1}',
  }
  const { page, click, holds } = await open(files, '/a.json')
  await page.getByLabel('Boat size').selectOption('2')
  await click('Save')
  await holds('a.json', '{"$schema": "s.json", "size": 2}')
})

test("a form with unsaved text shows another program's change to another field", async () => {
  const { page, dir } = await open({ 'a.md': GOOD }, '/a.md')
  await page.getByLabel('Stars').fill('1')
  write(dir, { 'a.md': GOOD.replace('a@', 'b@') })
  await expect.poll(() => page.getByLabel('Contact').inputValue()).toBe('b@example.com')
})

test('a value that must be unique is refused beside its field', async () => {
  const { page, sees } = await open({ 'a.md': GOOD, 'b.md': GOOD.replace('a@', 'b@') }, '/a.md')
  await page.getByLabel('Contact').fill('b@example.com')
  await page.keyboard.press('Enter')
  await sees('.notes .refusal', 'The contact "b@example.com" must be unique, and /b.md has it.')
})

test('a new file gets the form of the schema that its neighbours name', async () => {
  const files = {
    's.json': '{"required": ["name"], "properties": {"name": {"type": "string"}}}',
    'boats/a.json': '{"$schema": "../s.json", "name": "Tern"}',
  }
  const { page, click, holds } = await open(files, '/boats')
  await click('New file')
  await page.keyboard.type('b.json\n')
  await page.locator('.schema-form :focus').waitFor()
  await page.keyboard.type('Gull\n')
  await holds('boats/b.json', '{\n  "$schema": "../s.json",\n  "name": "Gull"\n}\n')
})

test("a table shows a schema's date without a time that the file does not have", async () => {
  const { sees } = await open({ 'a.md': GOOD.replace('[x]', '[x]\ndays: [2026-01-02, 2026-01-03]') }, '/')
  await sees('td:last-child', '2026-01-02, 2026-01-03')
})

async function typeInNewFile() {
  const app = await open({}, '/')
  async function name() {
    await app.click('New file')
    await app.page.keyboard.type('new.md\n')
    await app.page.locator('dialog').waitFor({ state: 'detached' })
  }
  await name()
  await app.page.getByLabel('Contact').fill('b@example.com')
  return { ...app, name }
}

test('naming a new file again keeps what was typed in its form', async () => {
  const { page, name } = await typeInNewFile()
  await name()
  expect(await page.getByLabel('Contact').inputValue()).toBe('b@example.com')
})

test("a new file's form asks about a file that another program has made meanwhile", async () => {
  const { page, dir, click, holds } = await typeInNewFile()
  write(dir, { 'new.md': GOOD })
  await click('Save')
  await page.getByText('It has become "a@example.com" meanwhile').waitFor()
  await click('Save')
  await holds('new.md', GOOD.replace('a@', 'b@'))
})

test('a form outlasts a file that named its own schema', async () => {
  const files = { 's.json': '{"properties": {"name": {}}}', 'a.json': '{"$schema": "s.json"}' }
  const { page, dir, click, holds } = await open(files, '/a.json')
  await page.getByLabel('Name').fill('Tern')
  fs.rmSync(`${dir}/a.json`)
  await click('Create')
  await holds('a.json', '{\n  "$schema": "s.json",\n  "name": "Tern"\n}\n')
})
