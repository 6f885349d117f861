import fs from 'node:fs'
import os from 'node:os'
import { drawChart } from './chart.js'

const PEERS = ['contexter', 'Metalsmith', 'Velite', 'Content Collections']
const LOADS = {
  bare: 'bare loop',
  load: '`load`',
  oneThread: '`load`, `workers: false`',
  cached: '`load`, warm `cache`',
  watch: '`watch` until `ready`',
  ...Object.fromEntries(PEERS.map((name) => [name, name])),
}

const time = (ms) => (ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 20 ? 1 : 0)} ms`)
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

function cell(side) {
  if (!side) return '–'
  if (side.failure) return `fails: ${side.failure}`
  return [time(side.ms), side.mb && `${side.mb.toFixed(0)} MB`, side.remark].filter(Boolean).join(', ')
}

function targets({ trees, scale, start }) {
  const rows = []
  function add(work, ratio, sign, target, digits = 2) {
    if (!Number.isFinite(ratio)) return
    rows.push([
      work,
      `${sign} ${target}`,
      ratio.toFixed(digits),
      (sign === '≤' ? ratio <= target : ratio >= target) ? 'met' : '**missed**',
    ])
  }
  for (const { name, ext, sides } of trees.filter((tree) => tree.ext !== 'md')) {
    const { bare, load, watch, cached, edit, chokidarEdit } = sides
    const fastest = (names) => Math.min(...names.map((peer) => sides[peer]?.ms ?? Infinity))
    add(`${name}: \`load\` ÷ bare loop, time`, load.ms / bare.ms, '≤', ext === 'json' ? 1.5 : 1)
    add(`${name}: contexter ÷ \`watch\` until \`ready\``, sides.contexter?.ms / watch.ms, '≥', 2)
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
    add(`${name}: \`load\` ÷ bare loop, peak memory`, load.mb / bare.mb, '≤', 1.5)
    add(`${name}: warm \`cache\` ÷ bare loop`, cached.ms / bare.ms, '≤', 0.5)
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
  add('Import and load three files ÷ empty `node`', start?.load.ms / start?.empty.ms, '≤', 2.5)
  return table(['Ratio', 'Target', 'Measured', ''], rows)
}

export function toMarkdown(results) {
  const { trees, scale, start, runs } = results
  const across = (label, pick) => [label, ...trees.map(({ sides }) => cell(pick(sides)))]
  const names = trees.map(({ name, sides }) => `${name} (${sides.bare.files.toLocaleString('en')} files)`)
  return [
    `Node ${process.versions.node} on ${os.type()}, ${os.availableParallelism()} cores (${os.cpus()[0].model.trim()}). Medians of ${runs} runs.`,
    targets(results),
    table(
      ['Time and peak memory', ...names],
      Object.entries(LOADS).map(([key, label]) => across(label, (sides) => sides[key])),
    ),
    table(
      ['One edit', ...names],
      [
        across('to the new context in a subscriber', (sides) => sides.edit),
        across("chokidar's `change` event alone", (sides) => sides.chokidarEdit),
        across('one `new Map(files)`', (sides) => sides.edit && { ms: sides.edit.copyMs }),
        ...PEERS.map((peer) => across(peer, (sides) => sides[`${peer} edit`])),
      ],
    ),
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
