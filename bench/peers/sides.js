// The peers, each through its documented API. They are installed in this folder by the benchmark.
import os from 'node:os'
import path from 'node:path'
import { bareParser, measureEdits, measureLoad, report, saw, tree } from '../measure.js'

const here = (name) => path.join(import.meta.dirname, name)
const without = (fields) => (item) =>
  Object.fromEntries(Object.entries(item).filter(([key]) => !fields.includes(key)))

/** Each peer calls `onResult` with every file's data, after the first build and, when watching, after each one. */
const peers = {
  async contexter(onResult) {
    const { default: Contexter } = await import('contexter')
    new Contexter()
      .watcher(tree.root)
      .on('ready', (context) => onResult(context.datafiles.map((file) => file.data)))
      .on('updating', (file) => saw(file.data?.edit))
  },

  async Metalsmith(onResult, watch) {
    const { default: Metalsmith } = await import('metalsmith')
    const isPages = tree.ext === 'md'
    const parse = isPages ? undefined : await bareParser(tree.ext)
    const metalsmith = Metalsmith(os.tmpdir()).source(tree.root).frontmatter(isPages).concurrency(1000)
    if (watch) metalsmith.watch(true)
    if (parse)
      metalsmith.use((files) =>
        Object.values(files).forEach((file) => (file.data = parse(file.contents.toString()))),
      )
    const dataOf = isPages ? without(['contents', 'mode', 'stats']) : (file) => file.data
    metalsmith.process((error, files) =>
      error ? report({ failure: error.code ?? error.message }) : onResult(Object.values(files).map(dataOf)),
    )
  },

  async Velite(onResult, watch) {
    globalThis.onBuilt = onResult
    await (await import('velite')).build({ config: here('velite.config.js'), watch, logLevel: 'silent' })
  },

  async 'Content Collections'(onResult, watch) {
    globalThis.onBuilt = (documents) => (globalThis.documents = documents)
    const work = `${tree.root}-content-collections`
    const { createBuilder } = await import('@content-collections/core')
    const builder = await createBuilder(here('content-collections.js'), {
      configName: 'config.mjs',
      outputDir: work,
    })
    builder.on('builder:end', () =>
      onResult(globalThis.documents.map(without(tree.ext === 'md' ? ['_meta', 'content'] : ['_meta']))),
    )
    await builder.build()
    if (watch) await builder.watch()
  },
}

const [name, mode] = process.argv.slice(2)
process.on('uncaughtException', (error) => report({ failure: error.code ?? error.message }))
const firstResult = () =>
  new Promise((resolve, reject) => {
    function onResult(values) {
      resolve(values)
      if (mode === 'edit') saw(values.find((value) => value?.edit !== undefined)?.edit ?? -1)
    }
    peers[name](onResult, mode === 'edit').catch(reject)
  })
const loaded = await measureLoad(firstResult)
report(mode === 'edit' ? await measureEdits(3, 500) : loaded)
