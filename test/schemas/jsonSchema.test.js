import fs from 'node:fs'
import { fromFiles, selectErrors, selectWarnings } from 'contexter-store'
import { jsonSchema } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { folder, live, many, parsed, write } from '../support/folders.js'
import { cli } from '../support/processes.js'

const text = JSON.stringify
const errorsOf = (store) => selectErrors(store.getState())
const N = { properties: { n: { type: 'number' } } }

test.each([
  ['http://json-schema.org/draft-04/schema#', { maximum: 5, exclusiveMaximum: true }, 4, 5],
  ['http://json-schema.org/draft-06/schema', { exclusiveMaximum: 5 }, 4, 5],
  ['http://json-schema.org/draft-07/schema#', { if: { minimum: 3 }, then: { const: 4 } }, 4, 5],
  ['https://json-schema.org/draft/2019-09/schema', { dependentRequired: { a: ['b'] } }, { b: 1 }, { a: 1 }],
  [
    'https://json-schema.org/draft/2020-12/schema',
    { prefixItems: [{ type: 'string' }], items: false },
    ['a'],
    ['a', 1],
  ],
  ['https://json-schema.org/schema#', { contains: { const: 1 } }, [2, 1], [2]],
])('%s is validated', async ($schema, keywords, good, bad) => {
  const store = await fromFiles(
    { 'good.json': text(good), 'bad.json': text(bad) },
    { schemas: { '*': jsonSchema({ $schema, ...keywords }) } },
  )
  expect(errorsOf(store)).toMatchObject([{ path: '/bad.json', code: 'SCHEMA' }])
})

test('each cause is named once', async () => {
  const schema = {
    required: ['id'],
    additionalProperties: false,
    properties: { ...N.properties, k: { anyOf: [{ type: 'null' }, { type: 'string' }] } },
  }
  const { error } = await parsed('a.yml', 'n: x\nk: 1\nextra: 1', { schemas: { '*': jsonSchema(schema) } })
  expect(error.message).toBe(
    'The data does not fit its schema. id: Required; n: Expected number, but found string; k: The value does not match any subschemas; extra: Not allowed here',
  )
})

const LINKED = {
  's/main.json': text({
    $id: 'https://example.com/main',
    properties: { a: { $ref: 'parts/b.yml#/definitions/b' } },
  }),
  's/parts/b.yml':
    'definitions:\n  b: { properties: { n: { $ref: "#/definitions/n" }, more: { $ref: ../main.json } } }\n  n: { type: number }',
  'a.yml': '# yaml-language-server: $schema=s/main.json\na: { more: { a: { n: x } } }',
}

test('$ref leads between local files, in a cycle too', async () => {
  expect(errorsOf(await fromFiles(LINKED, { declaredSchemas: true }))).toMatchObject([
    { path: '/a.yml', line: 2, column: 22 },
  ])
})

test('schemaOf gives one document that checks the same', async () => {
  const schema = await (await fromFiles(LINKED, { declaredSchemas: true })).schemaOf('/a.yml')
  const { issues } = await jsonSchema(schema)['~standard'].validate({ a: { more: { a: { n: 'x' } } } })
  expect(issues).toEqual([{ path: ['a', 'more', 'a', 'n'], message: 'Expected number, but found string' }])
})

test("a path starts at each file's own folder", async () => {
  const files = { 'a/s.json': text(N), 'a/v.yml': 'n: x', 'b/s.json': '{}', 'b/v.yml': 'n: x' }
  expect(errorsOf(await fromFiles(files, { schemas: { '*/v.yml': jsonSchema('./s.json') } }))).toMatchObject([
    { path: '/a/v.yml' },
  ])
})

test.each([
  ['missing', {}, 'no such file'],
  ['not JSON', { 's.json': '{' }, 'JSON'],
  ['of an unknown type', { 's.json': '{"type": "strng"}' }, 'type must be'],
  ['with a bad pattern', { 's.json': '{"items": {"pattern": "("}}' }, 'items.pattern must be'],
  ['with a $ref to nothing', { 's.json': '{"$ref": "#/none"}' }, 'leads to nothing'],
  ['with a $ref to a URL', { 's.json': '{"$ref": "https://example.com/a"}' }, 'never fetched'],
  [
    'with a $ref to a hidden file',
    { 's.json': '{"$ref": ".secret.json"}', '.secret.json': '{}' },
    'no such file',
  ],
  [
    'with a $ref to a filtered file',
    { 's.json': '{"$ref": "d.json"}', 'd.json': '{"draft": true}' },
    'no such file',
  ],
])('a schema that is %s is one error, and schemaOf gives nothing', async (_, files, cause) => {
  const options = { declaredSchemas: true, filter: ({ data }) => !data?.draft }
  const store = await fromFiles(
    { ...files, ...many(3, (i) => [`${i}.json`, '{"$schema": "s.json"}']) },
    options,
  )
  expect(errorsOf(store)).toMatchObject([{ message: expect.stringContaining(cause) }])
  expect(await store.schemaOf('/0.json')).toBe(undefined)
})

test('URLs are one warning for the whole store', async () => {
  const store = await fromFiles(
    many(3, (i) => [`${i}.json`, `{"$schema": "https://example.com/${i}"}`]),
    { declaredSchemas: true },
  )
  expect(selectWarnings(store.getState())).toMatchObject([{ path: '/', code: 'UNCHECKED' }])
})

test('making, editing and removing a schema checks its files again', async () => {
  const dir = folder({ 'a.json': '{"$schema": "s.json", "n": "x"}' })
  const { store } = await live(dir, { declaredSchemas: true })
  const sees = (codes) => expect.poll(() => errorsOf(store).map(({ code }) => code)).toEqual(codes)
  write(dir, { 's.json': text(N) })
  await sees(['SCHEMA'])
  write(dir, { 's.json': '{"additionalProperties": false, "properties": {"n": {}}}' })
  await sees([])
  fs.rmSync(`${dir}/s.json`)
  await sees(['UNCHECKED'])
})

test('an edit that breaks a declared schema is refused', async () => {
  const store = await fromFiles(
    { 's.json': text(N), 'a.json': '{"$schema": "s.json"}' },
    { declaredSchemas: true },
  )
  await expect(store.edit('/a.json', ({ data }) => void (data.n = 'x'))).rejects.toMatchObject({
    code: 'SCHEMA',
  })
})

const rows = z.array(z.object({ n: z.literal(['ok']) }))
test.each([
  ['a.yml', '# top\nlist:\n  - n: ok\n  - m: 1\n    n: BAD', z.object({ list: rows })],
  ['a.yml', 'list: [{ n: ok },\n  { n: BAD }]', z.object({ list: rows })],
  ['a.yml', 'n: ok\n---\nn: BAD', rows],
  ['a.yml', '2020:\n  n: BAD', z.record(z.string(), rows.element)],
  ['a.json', '{"list": [\n  {"n": "ok"},\n  {"n": "BAD"}]}', z.object({ list: rows })],
  ['a.json5', '// top\n[{n: "ok"},\n  {n: "BAD"}]', rows],
  ['a.jsonl', '{"n": "ok"}\n\n{"n": "BAD"}', rows],
  ['a.toml', '[[list]]\nn = "ok"\n[[list]]\n# note\nn = "BAD"', z.object({ list: rows })],
  ['a.csv', 'm,n\n"two\nlines",ok\n2,BAD', rows],
  ['a.md', '---\nm: 1\nn: BAD\n---\nText', rows.element],
  ['a.md', '+++\nm = 1\nn = "BAD"\n+++\nText', rows.element],
  ['a.md', '{\n  "n": "BAD"\n}\nText', rows.element],
])('in %s %j, the error is at the value', async (name, source, schema) => {
  const { line, column } = (await parsed(name, source, { schemas: { '*': schema } })).error
  expect(source.split('\n')[line - 1].slice(column - 1)).toMatch(/^"?BAD/)
})

test('a missing field is reported at the map that lacks it', async () => {
  const { error } = await parsed('a.yml', '- n: ok\n- m: 1', { schemas: { '*': rows } })
  expect(error).toMatchObject({ line: 2, column: 3 })
})

test('check --format github prints an annotation, in which names stay text', async () => {
  const cwd = folder({ 'd/s.json': text(N), 'd/a,b%.json': '{"$schema": "s.json",\n "n": "x"}' })
  const { status, stdout } = await cli(['check', 'd', '--schemas', '--format', 'github'], {
    cwd,
    env: { ...process.env, GITHUB_WORKSPACE: cwd },
  })
  expect(status).toBe(1)
  expect(stdout).toContain('::error file=d/a%2Cb%25.json,line=2,col=7,title=SCHEMA::The data does not fit')
})

test.each(['^\\d\\-\\w$', '^[\\w-.]+$'])(
  'the pattern %s works, though it is not valid in Unicode mode',
  async (pattern) => {
    const store = await fromFiles(
      { 'good.json': '"1-a"', 'bad.json': '"1 a"' },
      { schemas: { '*': jsonSchema({ pattern }) } },
    )
    expect(errorsOf(store)).toMatchObject([{ path: '/bad.json' }])
  },
)
