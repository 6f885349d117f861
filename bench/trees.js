import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { seeded } from '../test/support/random.js'
import { editText } from './measure.js'

export const WORK = path.join(fs.realpathSync(os.tmpdir()), 'contexter-store-bench')

const WORDS =
  'amber brook cedar delta ember fjord grove heath inlet juniper knoll larch marsh north orchard pine quarry ridge stone tarn'.split(
    ' ',
  )

function writers({ below, pick, chance }) {
  const words = (count) => Array.from({ length: count }, () => pick(WORDS)).join(' ')
  const date = () => `20${10 + below(16)}-0${1 + below(9)}-1${below(10)}`
  const list = (count, item) => Array.from({ length: count }, (_, i) => item(i))
  const feature = () => ({
    description: words(8),
    url: `https://example.com/${pick(WORDS)}/${below(1e6)}`,
    support: Object.fromEntries(
      WORDS.slice(0, 6 + below(5)).map((name) => [name, { added: `${below(120)}`, partial: chance(0.2) }]),
    ),
    tags: list(3, () => pick(WORDS)),
  })
  return {
    yml: (n) =>
      `id: ${n}\ntitle: ${words(5)}\npublished: ${chance(0.5)}\nupdated: "${date()}"\ntags: [${list(4, () => pick(WORDS)).join(', ')}]\n` +
      `summary: >\n  ${words(12)}\n  ${words(12)}\nowner:\n  team: ${words(2)}\n  site: https://example.com/${pick(WORDS)}\nitems:\n` +
      list(
        8,
        (i) =>
          `  - name: ${words(3)}\n    rank: ${i}\n    price: ${below(1e4) / 100}\n    note: "${words(8)}"\n`,
      ).join(''),
    json: (n) =>
      JSON.stringify(
        {
          id: n,
          features: Object.fromEntries(list(3 + below(14), (i) => [`${pick(WORDS)}_${i}`, feature()])),
        },
        null,
        2,
      ),
    md: (n) =>
      `---\nid: ${n}\ntitle: ${words(5)}\nupdated: "${date()}"\ntags: [${pick(WORDS)}, ${pick(WORDS)}]\n---\n` +
      list(4, () => `## ${words(3)}\n\n${words(70)}.\n`).join('\n'),
  }
}

export function put(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, text)
}

/** A tree of `count` files in `folders` folders, the same on every machine. One of them is for editing. */
export function generated(name, ext, count, folders) {
  const root = path.join(WORK, `${ext}-${count}`)
  const edited = path.join(root, '0', `edited.${ext}`)
  if (!fs.existsSync(edited)) {
    const write = writers(seeded(1))[ext]
    for (let n = 1; n < count; n++) put(path.join(root, `${n % folders}`, `${n}.${ext}`), write(n))
  }
  put(edited, editText(ext, 0))
  return { name, root, ext, edited }
}

const nameOf = (source) => path.basename(path.resolve(source)).replace(/\.(tar\.gz|tgz)$/, '')

/** The folder with an archive's files, or the given folder itself. */
export function unpack(source) {
  if (!fs.statSync(source).isFile()) return source
  const unpacked = path.join(WORK, 'unpacked', nameOf(source))
  fs.rmSync(unpacked, { recursive: true, force: true })
  fs.mkdirSync(unpacked, { recursive: true })
  execFileSync('tar', ['xzf', source, '-C', unpacked])
  return unpacked
}

/** A copy of the files of the commonest format in a folder or an archive. The original is never edited. */
export function copied(source) {
  const [name, from] = [nameOf(source), unpack(source)]
  const root = path.join(WORK, 'given', name)
  fs.rmSync(root, { recursive: true, force: true })
  const names = fs
    .readdirSync(from, { recursive: true })
    .filter((file) => !/(^|[\\/])(\.|node_modules)/.test(file))
  const [[ext, files]] = ['json', 'yml', 'yaml', 'md']
    .map((one) => [
      one,
      names.filter((file) => file.endsWith(`.${one}`) && fs.statSync(path.join(from, file)).isFile()),
    ])
    .sort((a, b) => b[1].length - a[1].length)
  if (files.length === 0) throw new Error(`${source} has no JSON, YAML or Markdown files.`)
  for (const file of files) put(path.join(root, file), fs.readFileSync(path.join(from, file)))
  const edited = path.join(root, path.dirname(files[0]), `bench-edited.${ext}`)
  put(edited, editText(ext, 0))
  return { name, root, ext, edited }
}

export function threeFiles() {
  const root = path.join(WORK, 'three')
  const write = writers(seeded(1))
  for (const ext of ['json', 'yml', 'md']) put(path.join(root, `a.${ext}`), write[ext](1))
  return { name: 'three files', root }
}
