// The project's own targets, and whether a run has met them.
import { PEERS, QUERIES, slowest, table } from './format.js'
import { median } from './measure.js'
import { KINDS, shareOf } from './readerQueries.js'

export function targets({
  search,
  trees,
  scale,
  start,
  write,
  against,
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
  for (const [name, { now, earlier }] of Object.entries(against?.loads ?? {}))
    addRatio(`${name}: \`load\` ÷ the last release's`, now, earlier, '≤', 1)
  const { now, earlier } = against?.write ?? {}
  addRatio("A transaction of 1,000 edits ÷ the last release's", now, earlier, '≤', 1.3, 'transactionMs')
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
  const [first, most] = search?.sizes.map(({ bytes }) => bytes.ours.median / 1000) ?? []
  add('First search in 1,000 pages, kB', first, '≤', 40, 1)
  add('First search in 10,000 pages, kB', most, '≤', 60, 1)
  add(
    'Index work for one edit, ms',
    search && Math.max(...search.sizes.map(({ editMs }) => editMs)),
    '≤',
    10,
    1,
  )
  add(
    'CPU for the index of 10,000 pages ÷ Pagefind',
    search?.sizes[1].cpu.ours / search?.sizes[1].cpu.Pagefind,
    '≤',
    1,
  )
  add('Files that it adds', search?.sizes[1].files, '≤', 15_000, 0)
  for (const [kind, target] of Object.entries({ exact: 98, cut: 95, typo: 88 }))
    add(`Headings in the top five (${kind}), %`, 100 * search?.found.ours[kind], '≥', target, 1)
  for (const [kind, target] of search ? Object.entries({ title: 98, part: 95 }) : [])
    add(`${KINDS[kind][0]}, %`, 100 * shareOf(search.readers, 'ours', kind), '≥', target, 1)
  return table(['Figure', 'Target', 'Measured', 'Range', ''], rows)
}
