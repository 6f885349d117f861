// This package, and the limits that it is measured against.
import { once } from 'node:events'
import fs from 'node:fs'
import { bareParser, measureEdits, measureLoad, median, report, saw, tree } from './measure.js'

const dataOf = ({ datafiles, pages }) => [...datafiles, ...pages].map((file) => file.data)

const loading = (options) => () =>
  measureLoad(async () => {
    const { load, selectContext } = await import('contexter-store')
    return dataOf(selectContext((await load(tree.root, options)).getState()))
  })

const kept = []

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
  oneThread: loading({ workers: false }),
  cached: loading({ cache: `${tree.root}-cache` }),

  async watch() {
    let stallMs = 0
    const result = await measureLoad(async () => {
      const { watch, selectContext } = await import('contexter-store')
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
    const { watch, selectContext } = await import('contexter-store')
    const store = watch(tree.root)
    await store.ready
    selectContext(store.getState())
    const names = tree.edited.slice(tree.root.length + 1).split(/[\\/]/)
    store.subscribe((state) =>
      saw(names.reduce((node, name) => node[name], selectContext(state).dir).data.edit),
    )
    const result = await measureEdits(25, 80)
    const copies = Array.from({ length: 25 }, () => {
      const start = performance.now()
      kept[0] = new Map(store.getState().files)
      return performance.now() - start
    })
    return { ...result, copyMs: median(copies) }
  },

  async chokidarEdit() {
    const watcher = (await import('chokidar')).watch(tree.root, { ignoreInitial: true })
    await once(watcher, 'ready')
    watcher.on('change', () => saw())
    return measureEdits(25, 80)
  },
}

report(await sides[process.argv[2]]())
