import nodeFs from 'node:fs'
import path from 'node:path'
import { fs as zenFs } from '@zenfs/core'
import { memfs } from 'memfs'
import { folder } from './folders.js'

function fill(fs, dir, files) {
  fs.mkdirSync(dir)
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.posix.dirname(`${dir}/${name}`), { recursive: true })
    fs.writeFileSync(`${dir}/${name}`, content)
  }
  return { fs, dir, options: { fs } }
}

let count = 0

/** Each makes a folder with these files, and gives its `fs`, its path, and the options that open it. */
export const DISKS = [
  ["Node's fs", (files) => ({ fs: nodeFs, dir: folder(files), options: {} })],
  ['memfs', (files) => fill(memfs().fs, '/root', files)],
  ['ZenFS', (files) => fill(zenFs, `/root${++count}`, files)],
]
