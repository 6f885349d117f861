// What all of a site's selectors add to one commit. Run by run.js, once for each size.
import { setTimeout } from 'node:timers/promises'
import * as library from 'contexter-store'
import { backlinks } from 'contexter-store/plugins'
import { median, report } from './measure.js'

const { createIndex, fromFiles, selectContext, selectNav, selectNavPosition, selectNode, selectPage } =
  library
const count = Number(process.argv[2])
const pathOf = (n) => `/${n % (count / 125)}/${n}.md`
const page = (n, title = `Page ${n}`, words = '') =>
  `---\ntitle: ${title}\ntags: [t${n % 100}, all]\n---\n${words} [section](${pathOf(n % (count / 125))}) [a](${pathOf((n * 7) % count)}) [b](${pathOf((n + 1) % count)})`

const store = await fromFiles(
  Object.fromEntries(Array.from({ length: count }, (_, n) => [pathOf(n), page(n)])),
  {
    route: true,
    relations: { page: { backlinks: backlinks() } },
  },
)
const byTag = createIndex((file) => file.data?.tags)

function timeSelectors(n) {
  const [state, start] = [store.getState(), performance.now()]
  selectContext(state)
  selectPage(state, pathOf(n).slice(0, -3))
  selectNav(state)
  selectNavPosition(state, pathOf(n))
  void selectNode(state, pathOf((n + 1) % count)).backlinks.length
  byTag(state, `t${n % 100}`)
  byTag(state, 'all')
  byTag.keys(state)
  library.selectErrors(state)
  library.selectWarnings(state)
  return performance.now() - start
}

async function after(commit) {
  const times = []
  for (let round = 1; round <= 101; round++) {
    const n = 1 + ((round * 37) % 100)
    timeSelectors(n)
    await commit(n, round)
    times.push(timeSelectors(n))
    await setTimeout(2)
  }
  return median(times)
}

const save = (n, text) => store.write(pathOf(n), text, { overwrite: true })
report({
  uiMs: await after((n, round) => store.setUi(pathOf(n), { round })),
  textMs: await after((n, round) => save(n, page(n, undefined, `Edit ${round}.`))),
  titleMs: await after((n, round) => save(n, page(n, `Title ${round}`))),
})
