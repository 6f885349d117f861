import fs from 'node:fs'
import { stripVTControlCharacters } from 'node:util'
import { project, write } from './folders.js'
import { cleanEnv, run } from './packed.js'
import { CLI, PROJECT, start } from './processes.js'
import { SLOW_BUILD_NOTE } from './vite.js'

/** A project after `init`, with this repository's packages. With `content` among `files`, it has no sample pages. */
export async function starter(kind, files = {}) {
  const dir = project(files)
  await run(dir, process.execPath, CLI, 'init', kind)
  return dir
}

/** Runs `vite build`. `complaint` is what it printed as errors and warnings. */
export async function viteBuild(cwd, ...args) {
  const vite = `${PROJECT}/node_modules/vite/bin/vite.js`
  const { status, stderr } = await start(process.execPath, [vite, 'build', ...args], { cwd, env: cleanEnv })
    .done
  return { status, complaint: stripVTControlCharacters(stderr).split(SLOW_BUILD_NOTE).join('').trim() }
}

export const change = (file, from, to) =>
  write('/', { [file]: fs.readFileSync(file, 'utf8').replace(from, to) })
