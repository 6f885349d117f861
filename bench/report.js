import fs from 'node:fs'
import os from 'node:os'
import { drawChart } from './chart.js'
import { median } from './measure.js'

const PEERS = ['contexter', 'Metalsmith', 'Velite', 'Content Collections']
const LOADS = {
  bare: 'bare loop',
  load: '`load`',
  threads: '`load`, `workers: true`',
  cached: '`load`, warm `cache`',
  watch: '`watch` until `ready`',
  ...Object.fromEntries(PEERS.map((name) => [name, name])),
}

const time = (ms) =>
  ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 1 ? 2 : ms < 20 ? 1 : 0)} ms`
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

function cell(side) {
  if (!side) return '–'
  if (side.failure) return `fails: ${side.failure}`
  return [time(side.ms), side.mb && `${side.mb.toFixed(0)} MB`, side.remark].filter(Boolean).join(', ')
}

const kB = (bytes) => (bytes ? `${(bytes / 1000).toFixed(1)} kB` : '–')

const QUERIES = { top: 'A filtered, sorted top 50', groups: 'A grouped count' }
const slowest = (side) => side && Math.max(side.uiMs, side.textMs, side.titleMs)

function targets({
  trees,
  scale,
  start,
  write,
  selectors,
  queries = {},
  browser,
  site,
  saves,
  prerender,
  tree,
  navigator,
}) {
  const rows = []
  /** The ratio of two medians over the rounds in which both sides ran, and the range of the ratios within each round. */
  function addRatio(work, a, b, sign, target, figure = 'ms') {
    if (!a?.runs || !b?.runs) return
    const rounds = Math.min(a.runs.length, b.runs.length)
    const [top, bottom] = [a, b].map(({ runs }) => runs.slice(0, rounds).map((run) => run[figure]))
    const each = top.map((value, i) => value / bottom[i])
    const range = `${Math.min(...each).toFixed(2)} to ${Math.max(...each).toFixed(2)}`
    add(work, median(top) / median(bottom), sign, target, 2, range)
  }
  function add(work, ratio, sign, target, digits = 2, range = '') {
    if (!Number.isFinite(ratio)) return
    rows.push([
      work,
      `${sign} ${target}`,
      ratio.toFixed(digits),
      range,
      (sign === '≤' ? ratio <= target : ratio >= target) ? 'met' : '**missed**',
    ])
  }
  for (const { name, ext, sides } of trees.filter((tree) => tree.ext !== 'md')) {
    const { bare, load, watch, cached, edit, chokidarEdit } = sides
    const fastest = (names) => Math.min(...names.map((peer) => sides[peer]?.ms ?? Infinity))
    addRatio(`${name}: \`load\` ÷ bare loop, time`, load, bare, '≤', ext === 'json' ? 1.5 : 0.75)
    addRatio(`${name}: contexter ÷ \`watch\` until \`ready\``, sides.contexter, watch, '≥', 2)
    if (ext === 'json') {
      add(`${name}: fastest peer ÷ \`load\``, fastest(PEERS) / load.ms, '≥', 1)
      add(
        `${name}: one edit, fastest rebuilding peer ÷ ours`,
        fastest(PEERS.slice(1).map((peer) => `${peer} edit`)) / edit.ms,
        '≥',
        20,
        0,
      )
      continue
    }
    addRatio(`${name}: \`load\` ÷ bare loop, peak memory`, load, bare, '≤', 1.5, 'mb')
    addRatio(`${name}: warm \`cache\` ÷ bare loop`, cached, bare, '≤', 0.5)
    add(
      `${name}: one edit ÷ (chokidar's delay + one Map copy)`,
      edit.ms / (chokidarEdit.ms + edit.copyMs),
      '≤',
      2,
    )
    add(`${name}: longest stall ÷ scan`, watch.stallMs / watch.ms, '≤', 0.05, 3)
  }
  add('100,000 ÷ 10,000 files, time', scale?.[1].ms / scale?.[0].ms, '≤', 12, 1)
  add('100,000 ÷ 10,000 files, peak memory', scale?.[1].mb / scale?.[0].mb, '≤', 12, 1)
  addRatio('Import and load three files ÷ empty `node`', start?.load, start?.empty, '≤', 2.5)
  add(
    '`edit` ÷ (2 × bare durable write + one Map copy)',
    write?.ms / (2 * write?.bareMs + write?.copyMs),
    '≤',
    1,
  )
  add('1,000 edits at once, commits', write?.commits, '≤', 10, 0)
  add('All selectors after a commit among 25,000 pages, ms', slowest(selectors?.large), '≤', 1)
  add('The same ÷ among 2,500 pages', slowest(selectors?.large) / slowest(selectors?.small), '≤', 10, 1)
  for (const [kind, { ours, peer }] of Object.entries(queries)) {
    addRatio(`${QUERIES[kind]} ÷ TanStack DB, first answer`, ours, peer, '≤', 0.2)
    addRatio(`${QUERIES[kind]} ÷ TanStack DB, update`, ours, peer, '≤', 0.5, 'updateMs')
  }
  addRatio(`${browser?.name} from a directory handle ÷ bare loop`, browser?.ours, browser?.bare, '≤', 1.5)
  const aboveEmpty = (bytes) => (bytes - site?.bytes.empty) / 1000
  add('One page of 200, kB above the empty app', aboveEmpty(site?.bytes.ours), '≤', 40, 1)
  add("The library's share of that, kB", aboveEmpty(site?.bytes.library), '≤', 16, 1)
  add('The same with a collection, kB', aboveEmpty(site?.bytes.collecting), '≤', 16, 1)
  add('The index with `summary`, bytes a page', site?.bytes.perPage, '≤', 150, 0)
  add("The index with `route` and `fields: ['title']`, bytes a page", site?.bytes.perTitle, '≤', 35, 0)
  add('The hooks and `connect` by esbuild, kB', site?.bytes.hooks / 1000, '≤', 25, 1)
  add(`One file of ${site?.tree?.name}, kB above the empty app`, aboveEmpty(site?.tree?.bytes), '≤', 80, 1)
  add("Save to new text ÷ Vite's own for JSX", site?.ms.ours / site?.ms.empty, '≤', 2)
  add('A pre-rendered build, 2,000 ÷ 200 real pages', prerender?.[1] / prerender?.[0], '≤', 12, 1)
  const { ours: [small, large] = [], ...peers } = saves?.next ?? {}
  add('Save under `next dev`, 2,000 ÷ 200 real pages', large / small, '≤', 2)
  for (const [name, times] of Object.entries(peers))
    add(
      `Save under \`next dev\` ÷ ${name}, the worse of both sizes`,
      Math.max(small / times[0], large / times[1]),
      '≤',
      1,
    )
  add("Save among 2,000 real pages ÷ Vite's own for JSX", saves?.vite.ours[1] / saves?.vite.jsx, '≤', 2)
  add("Other pages' chunks that one edit renames", site?.renamed, '≤', 0, 0)
  add('Files that differ between builds of equal content', site?.differing, '≤', 0, 0)
  add('FileTree on 25,000 files: rows that one edit renders', tree?.rendered, '≤', 1, 0)
  add('FileTree: opening a folder ÷ one commit', tree?.openingMs / tree?.commitMs, '≤', 2)
  add('Navigator on 25,000 files, MB until all are listed', navigator?.ours.bytes / 1e6, '≤', 2)
  add(
    'Navigator: time to the first row ÷ sending all files',
    navigator?.ours.ms / navigator?.eager.ms,
    '≤',
    0.33,
  )
  return table(['Figure', 'Target', 'Measured', 'Range', ''], rows)
}

function searchTable({ pages, queries, found, sizes }) {
  const shares = (side) =>
    Object.values(found[side])
      .map((share) => `${(100 * share).toFixed(1)}%`)
      .join('; ')
  const each = (pick) => sizes.map(pick).join('; ')
  const both = (pick) => ['ours', 'Pagefind'].map((side) => each((size) => pick(size, side)))
  return table(
    [
      `Search, at ${each(({ count }) => count.toLocaleString('en'))} pages`,
      'Target',
      'contexter-store',
      'Pagefind',
    ],
    [
      [
        'First query with ten excerpts, gzipped, engine included: median',
        '40 kB; 60 kB',
        ...both(({ bytes }, side) => kB(bytes[side].median)),
      ],
      ['The same for the largest of nine queries', '', ...both(({ bytes }, side) => kB(bytes[side].most))],
      ['Index work for one edit', '10 ms', each(({ editMs }) => time(editMs)), 'a new build'],
      ['CPU to build the index', "Pagefind's", ...both(({ cpu }, side) => time(cpu[side] * 1000))],
      ['Files added', '15,000', each(({ files }) => files.toLocaleString('en')), ''],
      [
        `The right page in the top five, for ${queries.toLocaleString('en')} headings of ${pages} pages: exact; last word cut; one typo`,
        '98%; 95%; 88%',
        shares('ours'),
        shares('Pagefind'),
      ],
    ],
  )
}

export function toMarkdown(results) {
  const { trees, scale, start, write, site, saves, navigator, runs } = results
  const sites = ['empty', 'ours', 'Velite', 'Content Collections']
  const across = (label, pick) => [label, ...trees.map(({ sides }) => cell(pick(sides)))]
  const names = trees.map(({ name, sides }) => `${name} (${sides.bare.files.toLocaleString('en')} files)`)
  return [
    `Node ${process.versions.node} on ${os.type()}, ${os.availableParallelism()} cores (${os.cpus()[0].model.trim()}). Medians of ${runs} runs, and of at most 3 for other libraries.`,
    targets(results),
    trees.length > 0 &&
      table(
        ['Time and peak memory', ...names],
        Object.entries(LOADS).map(([key, label]) => across(label, (sides) => sides[key])),
      ),
    trees.length > 0 &&
      table(
        ['One edit', ...names],
        [
          across('to the new context in a subscriber', (sides) => sides.edit),
          across("chokidar's `change` event alone", (sides) => sides.chokidarEdit),
          across('one `new Map(files)`', (sides) => sides.edit && { ms: sides.edit.copyMs }),
          ...PEERS.map((peer) => across(peer, (sides) => sides[`${peer} edit`])),
        ],
      ),
    site &&
      table(
        ['One page of 200', 'Empty app', 'contexter-store', ...sites.slice(2)],
        [
          ['Gzipped download, built by Vite', ...sites.map((name) => kB(site.bytes[name]))],
          [
            'Save to new text, under Vite',
            ...sites.map((name) => cell(site.ms[name] && { ms: site.ms[name] })),
          ],
        ],
      ),
    saves &&
      table(
        [`Save to new text, on real pages (Node ${saves.node})`, '200 pages', '2,000 pages'],
        [
          ...Object.entries(saves.next).map(([name, all]) => [
            `\`next dev\`: ${name === 'ours' ? 'contexter-store' : name}`,
            ...all.map(time),
          ]),
          [`Vite: contexter-store (its own for JSX: ${time(saves.vite.jsx)})`, ...saves.vite.ours.map(time)],
        ],
      ),
    results.queries &&
      table(
        [
          'Queries on 25,000 files',
          'First answer',
          'TanStack DB',
          'Update',
          'TanStack DB',
          'Our commit before it',
        ],
        Object.entries(results.queries).map(([kind, { ours, peer }]) => [
          QUERIES[kind],
          ...[ours.ms, peer.ms, ours.updateMs, peer.updateMs, ours.commitMs].map(time),
        ]),
      ),
    results.browser &&
      `In Chromium, \`load\` of ${results.browser.name} from a directory handle takes ${time(results.browser.ours.ms)}, and a bare loop that reads 64 files at once ${time(results.browser.bare.ms)}.`,
    results.selectors &&
      `URLs, navigation, backlinks and an index add ${time(slowest(results.selectors.large))} to a commit among 25,000 pages, and ${time(slowest(results.selectors.small))} among 2,500.`,
    results.prerender &&
      `The docs starter builds 200 real pages in ${time(results.prerender[0])}, and 2,000 in ${time(results.prerender[1])}.`,
    results.search && searchTable(results.search),
    write &&
      `Among 25,000 files, \`edit\` takes ${time(write.ms)} until the store shows it. A bare durable write takes ${time(write.bareMs)}, and a Map copy ${time(write.copyMs)}. 1,000 edits at once take ${time(write.manyMs)}, and as one transaction ${time(write.transactionMs)}.`,
    results.tree &&
      `Among 25,000 files, \`FileTree\` opens a folder in ${time(results.tree.openingMs)}, of which the commit is ${time(results.tree.commitMs)}.`,
    navigator &&
      `The navigator shows its first row after ${time(navigator.ours.ms)}, and has listed all files after ${time(navigator.ours.allMs)} and ${kB(navigator.ours.bytes)}. Sending all files took ${time(navigator.eager.ms)} and ${kB(navigator.eager.bytes)}.`,
    scale && `\`load\` of 10,000 YAML files: ${cell(scale[0])}. Of 100,000: ${cell(scale[1])}.`,
    start &&
      `An empty \`node\`: ${cell(start.empty)}. Importing the package and loading three files: ${cell(start.load)}.`,
  ]
    .filter(Boolean)
    .join('\n\n')
}

/** Rewrites the figures in the docs, and their chart. */
export function save(results) {
  const page = new URL('../docs/performance.md', import.meta.url)
  const figures = /(?<=<!-- figures -->\n)[^]*(?=<!-- \/figures -->)/
  fs.writeFileSync(
    page,
    fs.readFileSync(page, 'utf8').replace(figures, () => `\n${toMarkdown(results)}\n\n`),
  )
  const groups = results.trees.map(({ name, sides }) => ({
    name,
    bars: ['bare', 'load', 'watch', ...PEERS]
      .filter((key) => sides[key])
      .map((key) => ({
        label: LOADS[key].replaceAll('`', ''),
        ms: sides[key].ms,
        text: cell({ ...sides[key], mb: 0 }),
        isOurs: ['load', 'watch'].includes(key),
      })),
  }))
  fs.writeFileSync(new URL('performance.svg', page), drawChart(groups))
}
