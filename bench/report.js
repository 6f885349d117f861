// The results as Markdown: figures for users, and targets for the project.
import fs from 'node:fs'
import os from 'node:os'
import { drawChart } from './chart.js'
import { cell, kB, PEERS, QUERIES, slowest, table, time } from './format.js'
import { KINDS, shareOf, totalOf } from './readerQueries.js'
import { targets } from './targets.js'

const LOADS = {
  bare: 'bare loop',
  load: '`load`',
  threads: '`load`, `workers: true`',
  cached: '`load`, warm `cache`',
  watch: '`watch` until `ready`',
  ...Object.fromEntries(PEERS.map((name) => [name, name])),
}

const SIDES = ['ours', 'Pagefind']
const HEADINGS = {
  exact: 'A heading, in the top five',
  cut: 'The same with its last word cut',
  typo: 'The same with one typo',
}

const percent = (share) => `${(100 * share).toFixed(1)}%`

function loading({ trees }) {
  const across = (label, pick) => [label, ...trees.map(({ sides }) => cell(pick(sides)))]
  const names = trees.map(({ name, sides }) => `${name} (${sides.bare.files.toLocaleString('en')} files)`)
  const edits = [
    across('contexter-store', (sides) => sides.edit),
    ...PEERS.map((peer) => across(peer, (sides) => sides[`${peer} edit`])),
  ]
  return trees.length === 0
    ? []
    : [
        table(
          ['Time and peak memory', ...names],
          Object.entries(LOADS).map(([key, label]) => across(label, (sides) => sides[key])),
        ),
        table(['One edit, until the new data is there', ...names], edits),
      ]
}

const growing = ({ start, scale, selectors, write, browser, tree, navigator }) => [
  [
    start &&
      `Importing the package and loading three files takes ${cell(start.load)}, and an empty \`node\` ${cell(start.empty)}.`,
    scale && `\`load\` of 10,000 YAML files takes ${cell(scale[0])}. Of 100,000, it takes ${cell(scale[1])}.`,
    selectors &&
      `URLs, navigation, backlinks and an index add ${time(slowest(selectors.small))} to a commit among 2,500 pages, and ${time(slowest(selectors.large))} among 25,000.`,
    write &&
      `Among 25,000 files, \`edit\` takes ${time(write.ms)}, of which copying the Map is ${time(write.copyMs)}. 1,000 edits at once take ${time(write.manyMs)}, and as one transaction ${time(write.transactionMs)}.`,
    tree &&
      `There, \`FileTree\` opens a folder in ${time(tree.openingMs)}, of which the commit is ${time(tree.commitMs)}.`,
    navigator &&
      `The navigator shows their first row after ${time(navigator.ours.ms)}, and has listed all after ${time(navigator.ours.allMs)} and ${kB(navigator.ours.bytes)}.`,
    browser &&
      `In Chromium, \`load\` of ${browser.name} from a directory handle takes ${time(browser.ours.ms)}, and a bare loop that reads 64 files at once ${time(browser.bare.ms)}.`,
  ]
    .flatMap((line) => (line ? `- ${line}` : []))
    .join('\n'),
]

const querying = ({ queries }) => [
  queries &&
    table(
      ['On 25,000 files', 'First answer', 'TanStack DB', 'Update', 'TanStack DB', 'Our commit before it'],
      Object.entries(queries).map(([kind, { ours, peer }]) => [
        QUERIES[kind],
        ...[ours.ms, peer.ms, ours.updateMs, peer.updateMs, ours.commitMs].map(time),
      ]),
    ),
]

function sites({ site, saves, prerender }) {
  const names = ['empty', 'ours', 'Velite', 'Content Collections']
  return [
    site &&
      table(
        ['One page of 200', 'Empty app', 'contexter-store', ...names.slice(2)],
        [
          ['Gzipped download, built by Vite', ...names.map((name) => kB(site.bytes[name]))],
          [
            'Save to new text, under Vite',
            ...names.map((name) => cell(site.ms[name] && { ms: site.ms[name] })),
          ],
        ],
      ),
    saves &&
      table(
        ['Save to new text, on real pages', '200 pages', '2,000 pages'],
        [
          ...Object.entries(saves.next).map(([name, all]) => [
            `\`next dev\`: ${name === 'ours' ? 'contexter-store' : name}`,
            ...all.map(time),
          ]),
          [`Vite: contexter-store (its own for JSX: ${time(saves.vite.jsx)})`, ...saves.vite.ours.map(time)],
        ],
      ),
    prerender &&
      `The docs starter builds 200 real pages in ${time(prerender[0])}, and 2,000 in ${time(prerender[1])}.`,
  ]
}

function searching({ search }) {
  if (!search) return []
  const { queries, found, readers, sizes } = search
  const both = (pick) => SIDES.map((side) => sizes.map((size) => pick(size, side)).join('; '))
  return [
    table(
      [`On real pages in ${Object.keys(readers).length} languages`, 'Queries', 'contexter-store', 'Pagefind'],
      [
        ...Object.entries(KINDS).map(([kind, [label]]) => [
          label,
          totalOf(readers, 'asked', kind),
          ...SIDES.map((side) => percent(shareOf(readers, side, kind))),
        ]),
        ...Object.entries(HEADINGS).map(([kind, label]) => [
          label,
          queries,
          ...SIDES.map((side) => percent(found[side][kind])),
        ]),
      ],
    ),
    table(
      [
        `At ${sizes.map(({ count }) => count.toLocaleString('en')).join('; ')} pages`,
        'contexter-store',
        'Pagefind',
      ],
      [
        [
          'First query with ten excerpts, engine included: median',
          ...both(({ bytes }, side) => kB(bytes[side].median)),
        ],
        ['The largest of nine queries', ...both(({ bytes }, side) => kB(bytes[side].most))],
        ['CPU to build the index', ...both(({ cpu }, side) => time(cpu[side] * 1000))],
        ['Index work for one edit', sizes.map(({ editMs }) => time(editMs)).join('; '), 'a new build'],
      ],
    ),
  ]
}

const SECTIONS = {
  'How fast does it read a folder?': loading,
  'How does it grow?': growing,
  'How fast are queries?': querying,
  'How fast is a site?': sites,
  'How good is search?': searching,
}

const machine = ({ runs }) =>
  `Node ${process.versions.node} on ${os.type()}, ${os.availableParallelism()} cores (${os.cpus()[0].model.trim()}). Medians of ${runs} runs, and of at most 3 for other libraries.`

const forUsers = (results) =>
  [
    machine(results),
    ...Object.entries(SECTIONS).flatMap(([title, write]) => {
      const parts = write(results).filter(Boolean)
      return parts.length > 0 ? [`## ${title}`, ...parts] : []
    }),
  ].join('\n\n')

const byLanguage = (readers) =>
  table(
    ['Search: found by us / by Pagefind / asked', ...Object.keys(KINDS)],
    Object.entries(readers).map(([language, one]) => [
      language,
      ...Object.keys(KINDS).map((kind) => [...SIDES, 'asked'].map((side) => one[side][kind]).join(' / ')),
    ]),
  )

const forProject = (results) =>
  [targets(results), ...(results.search ? [byLanguage(results.search.readers)] : [])].join('\n\n')

export const toMarkdown = (results) => `${forUsers(results)}\n\n${forProject(results)}`

function rewrite(page, text) {
  const figures = /(?<=<!-- figures -->\n)[^]*(?=<!-- \/figures -->)/
  fs.writeFileSync(
    page,
    fs.readFileSync(page, 'utf8').replace(figures, () => `\n${text}\n\n`),
  )
}

/** Rewrites the figures in the docs, their chart, and the targets. */
export function save(results) {
  const page = new URL('../docs/performance.md', import.meta.url)
  rewrite(page, forUsers(results))
  rewrite(new URL('README.md', import.meta.url), forProject(results))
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
