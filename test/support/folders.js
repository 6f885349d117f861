import fs from 'node:fs'
import path from 'node:path'
import { load, selectNode, watch } from 'contexter-store'
import { expect, inject, onTestFinished } from 'vitest'
import { diskView } from '../ingest/diskView.js'
import { PROJECT } from './processes.js'

export function write(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true })
    fs.writeFileSync(path.join(dir, name), content)
  }
}

/** A temporary folder with these files. It is removed when the run ends: see `temporaryRoot.js`. */
export function folder(files = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(inject('temporaryRoot'), 'contexter-')))
  write(dir, files)
  return dir
}

export const many = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)))

/** A ready, watching store, closed after the test. `events` lists its file events. */
export async function live(dir, options) {
  const store = watch(dir, options)
  onTestFinished(() => store.close())
  const events = []
  for (const name of ['adding', 'updating', 'deleting'])
    store.on(name, (file) => events.push(`${name} ${file.path.relative}`))
  await store.ready
  return { store, events, node: (at) => selectNode(store.getState(), at) }
}

/** The record of one file with this content. */
export async function parsed(name, content, options) {
  return selectNode((await load(folder({ [name]: content }), options)).getState(), name)
}

export const paths = (records) => records.map((record) => record.path.relative)

/** Waits until a store equals a fresh load of the folder. */
export async function agrees(store, dir, options) {
  const fresh = diskView((await load(dir, options)).getState())
  await expect.poll(() => diskView(store.getState())).toEqual(fresh)
}

/** A folder in which this package and its development dependencies can be imported. */
export function project(files) {
  const dir = folder({ 'package.json': '{"type": "module"}', ...files })
  fs.mkdirSync(`${dir}/node_modules`)
  fs.symlinkSync(PROJECT, `${dir}/node_modules/contexter-store`)
  for (const name of fs.readdirSync(`${PROJECT}/node_modules`)) {
    if (!name.startsWith('.'))
      fs.symlinkSync(`${PROJECT}/node_modules/${name}`, `${dir}/node_modules/${name}`)
  }
  return dir
}

/** Once a later write has arrived, so have the events of all earlier ones. */
export async function barrier({ node }, dir) {
  const value = Math.random()
  write(dir, { 'barrier.json': `${value}` })
  await expect.poll(() => node('barrier.json')?.data).toBe(value)
}

export const fixture = (name) => fs.readFileSync(new URL(`../fixtures/${name}`, import.meta.url), 'utf8')
