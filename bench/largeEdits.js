// One changed value in a 20 MB file beside loading that file, and many moves at once: node bench/largeEdits.js
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import { load } from 'contexter-store'

const [job, dir, name] = process.argv.slice(2)
if (job) {
  await load(fs.mkdtempSync(`${dir}/.empty`))
  let start = performance.now()
  const store = await load(dir)
  if (job !== 'load') start = performance.now()
  if (job === 'edit')
    await store.edit(name, ({ data }) => void ((data.rows ?? data)[70_000].name = 'Changed'))
  if (job === 'move')
    await Promise.all(fs.readdirSync(`${dir}/a`).map((one) => store.move(`a/${one}`, `b/${one}`)))
  console.log(JSON.stringify([performance.now() - start, process.resourceUsage().maxRSS / 1024]))
  process.exit()
}

/** The medians of time and peak memory, each run in a new process on new files. */
function measure(what, files) {
  const runs = [1, 2, 3].map(() => {
    const folder = fs.mkdtempSync(`${os.tmpdir()}/large-`)
    fs.mkdirSync(`${folder}/a`)
    for (const [file, text] of files) fs.writeFileSync(`${folder}/${file}`, text)
    const output = execFileSync(process.execPath, [import.meta.filename, what, folder, files[0][0]])
    fs.rmSync(folder, { recursive: true })
    return JSON.parse(output)
  })
  return [0, 1].map((i) => runs.map((run) => run[i]).sort((a, b) => a - b)[1])
}

const row = (id) => ({
  id,
  name: `Name ${id}`,
  city: `City ${id % 977}`,
  price: (id % 1000) / 4,
  note: `Note ${id * 7919}`,
})
const upTo20Mb = (print) =>
  Array.from({ length: Math.round(20e6 / print(row(150_000)).length) }, (_, id) => print(row(id)))
const lines = (one, colon) => Object.entries(one).map(([key, value]) => key + colon + JSON.stringify(value))
const TEXTS = {
  json: () => `{"rows": [\n${upTo20Mb((one) => JSON.stringify(one, null, 2)).join(',\n')}\n]}\n`,
  jsonl: () => upTo20Mb((one) => `${JSON.stringify(one)}\n`).join(''),
  yml: () =>
    `rows:\n${upTo20Mb((one) => `  - ${lines(one, ': ').join('\n    ').replaceAll('"', '')}\n`).join('')}`,
  toml: () => upTo20Mb((one) => `[[rows]]\n${lines(one, ' = ').join('\n')}\n\n`).join(''),
  csv: () => `${Object.keys(row(0))}\n${upTo20Mb((one) => `${Object.values(one)}\n`).join('')}`,
}
for (const [ext, text] of Object.entries(TEXTS)) {
  const files = [[`a.${ext}`, text()]]
  const [loading, editing] = [measure('load', files), measure('edit', files)]
  const show = (i, unit) => `${editing[i].toFixed()} ${unit} = ${(editing[i] / loading[i]).toFixed(1)} times`
  console.log(`${ext}: ${show(0, 'ms')} the load's time, ${show(1, 'MB')} its memory`)
}
const [few, many] = [1000, 10_000].map(
  (count) =>
    measure(
      'move',
      Array.from({ length: count }, (_, i) => [`a/${i}.json`, `${i}`]),
    )[0],
)
console.log(`10,000 moves at once: ${many.toFixed()} ms = ${(many / few).toFixed(1)} times 1,000`)
