// What every side's process shares. Each prints one line of JSON and exits.
import fs from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { crc32 } from 'node:zlib'

export const tree = JSON.parse(process.env.BENCH_TREE ?? '{}')

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const editText = (ext, n) =>
  ext === 'md' ? `---\nedit: ${n}\n---\n` : ext === 'json' ? `{"edit": ${n}}` : `edit: ${n}`

export function report(result) {
  fs.writeSync(1, `\nRESULT ${JSON.stringify(result)}\n`)
  process.exit()
}

/** Times `work`, imports and all. It gives every file's data, whose checksum is taken after the clock has stopped. */
export async function measureLoad(work) {
  const start = performance.now()
  const values = await work()
  const ms = performance.now() - start
  const mb = process.resourceUsage().maxRSS / 1024
  return {
    ms,
    mb,
    files: values.length,
    // For an empty file, js-yaml gives undefined and the store gives null.
    checksum: values.reduce((sum, value) => sum + crc32(JSON.stringify(value ?? null)), 0),
  }
}

let awaited

/** A side calls this with the edited file's number whenever it has a new result. */
export function saw(n) {
  if (awaited && (n === undefined || n === awaited.n)) awaited.resolve(performance.now())
}

/** The median time from the start of a write to `saw`. */
export async function measureEdits(count, pauseMs) {
  const times = []
  await setTimeout(1000)
  for (let n = 1; n <= count; n++) {
    const seen = new Promise((resolve) => (awaited = { n, resolve }))
    const start = performance.now()
    fs.writeFileSync(tree.edited, editText(tree.ext, n))
    times.push((await seen) - start)
    await setTimeout(pauseMs)
  }
  return { ms: median(times) }
}

/** The parser of the bare loop, and of Metalsmith's plugin: the same library and schema as ours. */
export async function bareParser(ext) {
  if (ext === 'json') return JSON.parse
  const { load, CORE_SCHEMA, types } = (await import('js-yaml')).default
  const options = { schema: CORE_SCHEMA.extend({ implicit: [types.merge] }) }
  if (ext !== 'md') return (text) => load(text, options)
  return (text) => {
    const end = text.startsWith('---\n') ? text.indexOf('\n---\n') : -1
    return end < 0
      ? { data: {}, content: text }
      : { data: load(text.slice(4, end), options), content: text.slice(end + 5) }
  }
}
