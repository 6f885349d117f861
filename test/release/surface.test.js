import fs from 'node:fs'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { expect, test } from 'vitest'
import { folder } from '../support/folders.js'
import { cli, listen, PROJECT } from '../support/processes.js'
import { recorded, surfaceOf } from './surface.js'

/** Fields that went to a wider home, and the fact that stands for them there. The type tests use their released form. */
const WIDENED = { 'SiteOptions.route': 'Options.route: Route' }

/** `Store` and `Transaction` both inherit these from `FileCalls`. */
const inherited = (fact) =>
  fact
    .replace(/^Store(?=\.(?:read|readValues|write|move|remove)\b)/, 'FileCalls')
    .replace(/^(Transaction extends) Pick<Store, .*/, '$1 FileCalls')

async function missingFrom(project) {
  const facts = new Set(await surfaceOf(project))
  return recorded().filter(
    (fact) => !facts.has(inherited(fact)) && !facts.has(WIDENED[fact.split(/[ (]/)[0]]),
  )
}

test('every released export, declaration, option and flag is still there', async () => {
  expect(await missingFrom(PROJECT)).toEqual([])
})

test('a narrowed type, a lost field and a new required option are noticed', async () => {
  const copy = folder()
  for (const name of ['dist', 'package.json'])
    fs.cpSync(`${PROJECT}/${name}`, `${copy}/${name}`, { recursive: true })
  fs.symlinkSync(`${PROJECT}/node_modules`, `${copy}/node_modules`)
  const file = `${copy}/dist/types/ingest/options.d.ts`
  const narrowed = fs
    .readFileSync(file, 'utf8')
    .replace('cache?: boolean | string', 'cache?: boolean')
    .replace('all?: boolean', 'every: boolean')
  fs.writeFileSync(file, narrowed)
  expect(await missingFrom(copy)).toEqual([
    'Options requires only []',
    'Options.all is optional',
    'Options.all: boolean',
    'Options.cache: string',
  ])
})

test.each(['write', 'check', 'serve', 'types'])('%s accepts its released flags', async (command) => {
  const ofCommand = new RegExp(`^the command (?:${command}|every) has (--[\\w-]+)(?: (<)|$| (\\w+))`)
  const flags = recorded().flatMap((fact) => {
    const [, flag, takesAny, value] = ofCommand.exec(fact) ?? []
    return !flag ? [] : takesAny ? [flag, '1'] : value ? [flag, value] : [flag]
  })
  expect(flags.length).toBeGreaterThan(4)
  // The config is the first thing that a command reads after its flags.
  expect((await cli([command, '.', ...flags])).stderr).toMatch(/Cannot read .*1: it does not exist/)
})

test.each([
  ['GET', '/events', 'text/event-stream', 'data: {"format":"contexter-store","version":1,'],
  ['GET', '/api', 'application/json', '{"dir":{"a.md":'],
  ['GET', '/api/a.md', 'application/json', '{"kind":"file",'],
  ['GET', '/files/a.md', 'text/plain', '# A'],
  ['GET', '/render/a.md', 'text/plain', '<h1>A</h1>'],
  ['POST', '/refresh', 'text/plain', '1'],
])('the route %s %s answers as released', async (method, route, type, start) => {
  const { url } = await listen(createHandler(await load(folder({ 'a.md': '# A' }))))
  const response = await fetch(url + route, { method })
  const { value } = await response.body.getReader().read()
  expect(response.status).toBe(200)
  expect(response.headers.get('content-type')).toEqual(`${type}; charset=utf-8`)
  expect(Buffer.from(value).toString().slice(0, start.length)).toBe(start)
})
