// This package, and the limits that it is measured against.
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { bareParser, measureEdits, measureLoad, median, report, saw, tree } from './measure.js'

const [, , side, library = 'contexter-store'] = process.argv

const dataOf = ({ datafiles, pages }) => [...datafiles, ...pages].map((file) => file.data)

const loading = (options) => () =>
  measureLoad(async () => {
    const { load, selectContext } = await import(library)
    return dataOf(selectContext((await load(tree.root, options)).getState()))
  })

const kept = []

async function timed(work) {
  const times = []
  for (let n = 1; n <= 25; n++) {
    const start = performance.now()
    await work(n)
    times.push(performance.now() - start)
    await setTimeout(40)
  }
  return median(times)
}

const copyTime = (store) => timed(() => (kept[0] = new Map(store.getState().files)))

/** Replaces a file so that a crash leaves it whole, and a power cut leaves it new. */
function writeDurably(file, text) {
  fs.writeFileSync(`${file}.tmp`, text, { flush: true })
  fs.renameSync(`${file}.tmp`, file)
  const folder = fs.openSync(path.dirname(file), 'r')
  fs.fsyncSync(folder)
  fs.closeSync(folder)
}

const sides = {
  bare: () =>
    measureLoad(async () => {
      const parse = await bareParser(tree.ext)
      function walk(folder) {
        for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
          if (entry.isDirectory()) walk(`${folder}/${entry.name}`)
          else kept.push(parse(fs.readFileSync(`${folder}/${entry.name}`, 'utf8')))
        }
      }
      walk(tree.root)
      return tree.ext === 'md' ? kept.map((page) => page.data) : kept
    }),
  load: loading(),
  threads: loading({ workers: true }),
  cached: loading({ cache: `${tree.root}-cache` }),

  async watch() {
    let stallMs = 0
    const result = await measureLoad(async () => {
      const { watch, selectContext } = await import(library)
      let last = performance.now()
      const tick = () => (stallMs = Math.max(stallMs, -last + (last = performance.now())))
      setInterval(tick, 1)
      const store = watch(tree.root)
      await store.ready
      tick()
      return dataOf(selectContext(store.getState()))
    })
    return { ...result, stallMs }
  },

  async edit() {
    const { watch, selectContext } = await import(library)
    const store = watch(tree.root)
    await store.ready
    selectContext(store.getState())
    const names = tree.edited.slice(tree.root.length + 1).split(/[\\/]/)
    store.subscribe((state) =>
      saw(names.reduce((node, name) => node[name], selectContext(state).dir).data.edit),
    )
    const result = await measureEdits(25, 80)

    return { ...result, copyMs: await copyTime(store) }
  },

  async write() {
    const { watch, selectFiles } = await import(library)
    const store = watch(tree.root)
    await store.ready
    const files = selectFiles(store.getState(), 'datafile')
      .filter(({ data }) => data.id)
      .slice(0, 1000)
    const texts = files.map(({ path }) => fs.readFileSync(path.full, 'utf8'))
    const outside = `${tree.root}-bare.${tree.ext}`
    fs.writeFileSync(outside, texts[0])
    const bareMs = await timed((n) =>
      writeDurably(outside, fs.readFileSync(outside, 'utf8').replace(/^id: -?\d+/, `id: ${-n}`)),
    )
    const copyMs = await copyTime(store)
    const ms = await timed((n) => store.edit(files[0].path.relative, ({ data }) => (data.id = -n)))

    let commits = 0
    store.subscribe(() => commits++)
    const start = performance.now()
    await Promise.all(files.map(({ path }) => store.edit(path.relative, ({ data }) => (data.id = 0))))
    const result = { ms, bareMs, copyMs, manyMs: performance.now() - start, commits }
    const begun = performance.now()
    await store.transaction((tx) =>
      Promise.all(files.map(({ path }) => tx.edit(path.relative, ({ data }) => (data.id = 1)))),
    )
    result.transactionMs = performance.now() - begun
    await store.close()
    files.forEach(({ path }, i) => fs.writeFileSync(path.full, texts[i]))
    return result
  },

  async chokidarEdit() {
    const watcher = (await import('chokidar')).watch(tree.root, { ignoreInitial: true })
    await once(watcher, 'ready')
    watcher.on('change', () => saw())
    return measureEdits(25, 80)
  },
}

report(await sides[side]())
