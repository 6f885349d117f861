import fs from 'node:fs'
import { parentPort, workerData } from 'node:worker_threads'
import { builtInPlugins } from '../../formats/builtIn.js'
import type { Limits } from '../../formats/limits.js'
import { describePath } from '../../util/paths.js'
import { DiskSource } from '../disk/source.js'
import { parseFile } from '../parse/parseFile.js'
import { exactJson } from './exactJson.js'

export type Job = readonly [plugin: string, full: string, size: number, encoding: string | undefined]

const limits = workerData as Limits
const host = { fs, readUtf8: (path: string) => fs.readFileSync(path, { encoding: 'utf8' }) }

/** Anything unusual gives no result, and the main thread then does the file itself, errors and all. */
async function parse([name, full, size, encoding]: Job): Promise<string | undefined> {
  const source = new DiskSource(
    host,
    describePath('', full),
    { size, mtimeMs: 0, birthtimeMs: 0 },
    limits,
    encoding,
  )
  try {
    const parsed = await parseFile(
      builtInPlugins.find((plugin) => plugin.name === name)!,
      source,
    )
    return source.isEmpty ? undefined : exactJson(parsed)
  } catch {
    return undefined
  }
}

let last = Promise.resolve()
parentPort!.on('message', (jobs: Job[]) => {
  // Results are sent in the order of the batches.
  last = last.then(async () => {
    const results: (string | undefined)[] = []
    for (const job of jobs) results.push(await parse(job))
    parentPort!.postMessage(results)
  })
})
parentPort!.postMessage([])
