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

/** Every file below a folder, with its mode and its bytes. A symlink gives its target, and an empty folder counts. */
export function treeOf(dir, disk = fs) {
  const entries = disk.readdirSync(dir).flatMap((name) => {
    const [file, stats] = [`${dir}/${name}`, disk.lstatSync(`${dir}/${name}`)]
    if (stats.isDirectory())
      return [
        [name, 'folder'],
        ...Object.entries(treeOf(file, disk)).map(([below, one]) => [`${name}/${below}`, one]),
      ]
    const content = stats.isSymbolicLink() ? disk.readlinkSync(file) : disk.readFileSync(file, 'latin1')
    return [[name, `${stats.mode.toString(8)} ${content}`]]
  })
  return Object.fromEntries(entries)
}
