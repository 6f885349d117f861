// npm run bench -- [--runs 9] [--only yml,json,md,given,scale,start,write,against,selectors,queries,browser,tree,navigator,site,prerender,saves,search] [--no-peers] [--against <built checkout>] [--save] [folder or .tar.gz ...]
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { PROJECT } from './apps.js'
import { editText, median } from './measure.js'
import { measureBrowserFolder } from './browserFolder.js'
import { measureFileTree } from './fileTree.js'
import { measureNavigator } from './navigator.js'
import { measurePrerender } from './prerender.js'
import { save, toMarkdown } from './report.js'
import { realPages } from './realPages.js'
import { measureSaves } from './saves.js'
import { measureSearch } from './search.js'
import { measureSites } from './sites.js'
import { copied, generated, put, threeFiles, WORK } from './trees.js'

const options = {
  runs: { type: 'string', default: '9' },
  only: { type: 'string' },
  'no-peers': { type: 'boolean' },
  against: { type: 'string' },
  save: { type: 'boolean' },
}
const { values: flags, positionals } = parseArgs({ options, allowPositionals: true })
const wants = (part) => !flags.only || flags.only.split(',').includes(part)
const PEERS = flags['no-peers'] ? [] : ['contexter', 'Metalsmith', 'Velite', 'Content Collections']
const PEER_RUNS = 3
const peersFolder = path.join(import.meta.dirname, 'peers')
// Extra certificates slow the start of every process, which would flatter the ratio to an empty one.
const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS: _options, ...env } = process.env

function runSide(tree, args) {
  if (tree.edited) fs.writeFileSync(tree.edited, editText(tree.ext, 0))
  const start = performance.now()
  const cwd = args[0] === 'sides.js' ? peersFolder : import.meta.dirname
  const settings = {
    cwd,
    env: { ...env, BENCH_TREE: JSON.stringify(tree) },
    encoding: 'utf8',
    timeout: 180_000,
    maxBuffer: 2 ** 30,
  }
  const { stdout, stderr, status, error } = spawnSync(process.execPath, args, settings)
  if (args.includes('-e') && status === 0) return { ms: performance.now() - start }
  const line = /^RESULT (.*)$/m.exec(stdout)?.[1]
  if (!line && cwd !== peersFolder) throw new Error(`${args.join(' ')} failed: ${error ?? stderr}`)
  return line ? JSON.parse(line) : { failure: error ? 'timed out' : 'crashed' }
}

/** Runs all sides in turn, again and again, each in a fresh process, and gives each one's medians. */
function compare(tree, sides, runs = Number(flags.runs)) {
  const results = Object.fromEntries(Object.keys(sides).map((name) => [name, []]))
  for (let run = 1; run <= runs; run++) {
    console.error(`${tree.name}: run ${run} of ${runs}`)
    for (const [name, args] of Object.entries(sides)) {
      // A peer is slow, and its figure is in no doubt.
      if (results[name][0]?.failure || (args[0] === 'sides.js' && run > PEER_RUNS)) continue
      const result = runSide(tree, args)
      const bare = results.bare?.[0]
      if (bare && result.checksum !== undefined && result.checksum !== bare.checksum) {
        result.remark =
          result.files === bare.files ? 'other values' : `${result.files} of ${bare.files} files`
        if (args[0] !== 'sides.js')
          throw new Error(`${name} did not give the bare loop's result on ${tree.name}: ${result.remark}`)
      }
      results[name].push(result)
    }
  }
  const medians = (all) => {
    const good = all.filter((one) => !one.failure)
    if (good.length === 0) return all[0]
    const figures = Object.keys(good[0]).filter((key) => !['checksum', 'remark'].includes(key))
    return {
      ...Object.fromEntries(figures.map((key) => [key, median(good.map((one) => one[key]))])),
      runs: good,
      remark: good.find((one) => one.remark)?.remark,
    }
  }
  return Object.fromEntries(Object.entries(results).map(([name, all]) => [name, medians(all)]))
}

const own = (...names) => Object.fromEntries(names.map((name) => [name, ['ownSides.js', name]]))

function measureTree(tree) {
  const peers = PEERS.filter((name) => name !== 'contexter' || tree.ext !== 'md')
  const sides = {
    ...own('bare', 'load', 'watch'),
    ...Object.fromEntries(peers.map((name) => [name, ['sides.js', name]])),
  }
  if (tree.ext !== 'json') {
    Object.assign(sides, own('threads', 'cached'))
    runSide(tree, sides.cached)
  }
  if (tree.ext !== 'md') Object.assign(sides, own('edit', 'chokidarEdit'))
  if (tree.ext === 'json') for (const name of peers) sides[`${name} edit`] = ['sides.js', name, 'edit']
  return { name: tree.name, ext: tree.ext, sides: compare(tree, sides) }
}

if (
  PEERS.length > 0 &&
  ['yml', 'json', 'md', 'given', 'queries'].some(wants) &&
  !fs.existsSync(path.join(peersFolder, 'node_modules/@tanstack/db'))
) {
  const install = 'npm install --no-package-lock --no-audit --no-fund --loglevel=error'
  if (spawnSync(install, { cwd: peersFolder, shell: true, stdio: 'inherit' }).status !== 0) process.exit(1)
}

const results = { runs: Number(flags.runs), trees: [] }
const largest = () => generated('YAML', 'yml', 25_000, 200)
const fromCaller = (name) => path.resolve(process.env.INIT_CWD ?? '', name)
const sources = positionals.map(fromCaller)
const docs = sources.map(realPages)
const pagesOf = docs.find(Boolean)
const given = sources.filter((_source, i) => !docs[i]).map(copied)
const givenJson = given.find(({ ext }) => ext === 'json')
const json = () => generated('JSON', 'json', 2500, 25)
const fewRuns = Math.min(results.runs, PEER_RUNS)

function measureScale() {
  const sizes = [10_000, 100_000].map((count) => generated(`${count} files`, 'yml', count, count / 125))
  const runs = Array.from({ length: results.runs }, () =>
    sizes.map((tree) => compare(tree, own('bare', 'load'), 1).load),
  )
  return sizes.map((_, i) => ({
    ms: median(runs.map((run) => run[i].ms)),
    mb: median(runs.map((run) => run[i].mb)),
  }))
}

function measureStart() {
  const tree = threeFiles()
  const source = `import { load, selectContext } from 'contexter-store'
    const { datafiles, pages } = selectContext((await load(${JSON.stringify(tree.root)})).getState())
    if ([...datafiles, ...pages].filter((file) => file.data.id === 1).length !== 3) process.exit(1)`
  return compare(
    tree,
    { empty: ['-e', ''], load: ['--input-type=module', '-e', source] },
    results.runs * 4 + 1,
  )
}

function measureAgainst(checkout) {
  const both = (side) => ({
    now: ['ownSides.js', side, pathToFileURL(`${PROJECT}/dist/index.js`).href],
    earlier: ['ownSides.js', side, pathToFileURL(`${checkout}/dist/index.js`).href],
  })
  const loads = [largest(), givenJson ?? json()].map((tree) => [
    tree.name,
    compare(tree, both('load'), results.runs * 2 + 1),
  ])
  return { loads: Object.fromEntries(loads), write: compare(largest(), both('write'), fewRuns) }
}

function measureQuery(kind) {
  const sides = { ours: ['queries.js', 'ours', kind], peer: ['queries.js', 'TanStack DB', kind] }
  const { ours, peer } = compare(largest(), sides, fewRuns)
  if (ours.answer !== peer.answer) throw new Error(`TanStack DB gives another answer to the query "${kind}".`)
  return { ours, peer }
}

const TREES = {
  yml: () => [largest()],
  json: () => [json()],
  md: () => [generated('Markdown', 'md', 10_000, 100)],
  given: () => given,
}

/** Each gives its results, or nothing if it lacks what it is measured on. */
const PARTS = {
  scale: measureScale,
  start: measureStart,
  write: () => compare(largest(), own('write')).write,
  against: () => flags.against && measureAgainst(fromCaller(flags.against)),
  selectors: () =>
    compare(
      { name: 'selectors' },
      { small: ['selectors.js', '2500'], large: ['selectors.js', '25000'] },
      fewRuns,
    ),
  queries: () =>
    PEERS.length > 0 ? { top: measureQuery('top'), groups: measureQuery('groups') } : undefined,
  browser: () => measureBrowserFolder(givenJson ?? json(), results.runs),
  tree: measureFileTree,
  navigator: () => measureNavigator(largest(), results.runs),
  site: () => pagesOf && measureSites(PEERS.length > 0, givenJson, pagesOf),
  prerender: () => pagesOf && measurePrerender(pagesOf),
  saves: () => pagesOf && measureSaves(PEERS.length > 0, pagesOf),
  search: () => pagesOf && measureSearch(sources[docs.indexOf(pagesOf)]),
}

/** A part that fails costs none of the others, which may have taken an hour. */
async function runPart(name, work) {
  if (!wants(name)) return
  try {
    await work()
  } catch (error) {
    console.error(`The part "${name}" failed:`, error)
    process.exitCode = 1
  }
  put(path.join(WORK, 'results.json'), JSON.stringify(results))
}

if (['site', 'prerender', 'saves', 'search'].some(wants) && !pagesOf)
  console.error('Sites, saves and search are measured on real pages: name a folder or an archive of them.')
for (const [name, trees] of Object.entries(TREES))
  await runPart(name, () => results.trees.push(...trees().map(measureTree)))
for (const [name, measure] of Object.entries(PARTS))
  await runPart(name, async () => (results[name] = await measure()))

console.log(toMarkdown(results))
if (flags.save && !process.exitCode) save(results)
