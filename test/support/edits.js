import fs from 'node:fs'
import { load } from 'contexter-store'
import { createHandler } from 'contexter-store/server'
import { folder } from './folders.js'
import { mirrorOf } from './mirrors.js'
import { listen } from './processes.js'

/** The two ways to edit a store's files. */
export const EDITORS = [
  ['locally', async (store) => store],
  [
    'from a mirror',
    async (store) => mirrorOf((await listen(createHandler(store, { writable: true }))).url).mirror,
  ],
]

/** Edits one file, and gives its new text with the result's warnings. */
export async function editOnce(reach, name, text, recipe) {
  const dir = folder({ [name]: text })
  const { warnings = [] } = await (await reach(await load(dir))).edit(name, recipe)
  return { text: fs.readFileSync(`${dir}/${name}`, 'utf8'), warnings }
}
