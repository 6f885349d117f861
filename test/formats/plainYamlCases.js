// Compares the fast reader of plain YAML with js-yaml. For a long run, and over real files:
//   node test/formats/plainYamlCases.js <cases> [folder ...]

import fs from 'node:fs'
import { createJiti } from 'jiti'
import jsYaml from 'js-yaml'
import { seeded } from '../support/random.js'

const source = (name) => createJiti(import.meta.url).import(`../../src/formats/${name}.ts`)
const { readPlainYaml } = await source('yaml/plain')
const { parseAnyYaml } = await source('yaml/parse')
const { DEFAULT_LIMITS } = await source('limits')
// Once js-yaml has loaded, parsing does not wait.
await parseAnyYaml('', DEFAULT_LIMITS)

const WORDS =
  `a|b|key|two words|é ü|日本|😀|0|1|-1|-0|-0.0|1.5|1.|.5|-.5|007|+1|+12345678|1e3|12345e67|0x1F|0o7|0b1|1_000|.inf|.NaN|12345678901234567
  |2024-01-02|2024-01-02T03:04:05Z|12:30|1.2.3|~|null|Null|nULL|true|False|TRUE|yes|no|https://x.org/a?b=c#d|a#b|a:b|it's|say "x"|a, b|a [b] {c}|-a|--|a - b|?a|=|<<
  |__proto__|constructor|a\\b|a*b&c|...|---|+|-|.|_|e|1e|a!|50%`.split(/\s*\|/)
const NOISE = [
  ...' \n\n:-#"\'[]{},&*!|>?%@\\\t\xa0\x85\u2028\ufeff\ud800~0.',
  ': ',
  '- ',
  ' #',
  '  ',
  '\n  ',
  '\n\n',
  '---\n',
  '\n...\n',
  "''",
  '\\"',
]

function generate(random) {
  const { below, pick, chance } = random
  const word = () => (chance(0.6) ? pick(['a', 'b c', 'name', 'x1', '12', 'true']) : pick(WORDS))
  const end = () =>
    chance(0.85) ? '\n' : pick([' # c\n', '  \n', '\n\n', '\n  \n', '\n# c\n', '\n      # c\n', ' #\n'])
  function scalar(pad) {
    const lines = () =>
      Array.from({ length: 1 + below(3) }, word).join(
        `${chance(0.8) ? '\n' : end()}${pad}${chance(0.1) ? ' ' : ''}`,
      )
    return pick([
      word,
      word,
      word,
      lines,
      () => `'${lines().replaceAll("'", "''")}'`,
      () =>
        `"${lines().replace(/["\\]/g, '\\$&')}${chance(0.3) ? pick(['\\n', '\\u00e9', '\\x41', '\\\\', '\\/', ' ']) : ''}"`,
      () => `${pick(['|', '>', '|-', '>-', '|', '>', '|+'])}\n${pad}${lines()}`,
      () =>
        `[${Array.from({ length: below(4) }, () => (chance(0.3) ? JSON.stringify(word()) : word())).join(pick([', ', ',', ' , ']))}]`,
      () => pick(['', '{}', `\n${pad}${lines()}`]),
    ])()
  }
  function block(pad, depth, isList = chance(0.35)) {
    const inner = pad + ' '.repeat(1 + below(3))
    return Array.from({ length: 1 + below(3) }, (_, i) => {
      const head = pad + (isList ? '-' : `${chance(0.8) ? `k${i}` : word()}:`)
      if (depth === 0 || chance(0.65)) return `${head} ${scalar(inner)}${end()}`
      if (isList && chance(0.7)) return `${head} ${block(`${pad}  `, depth - 1).trimStart()}`
      return head + end() + (!isList && chance(0.3) ? block(pad, depth - 1, true) : block(inner, depth - 1))
    }).join('')
  }
  const dumped = () =>
    jsYaml.dump(
      { a: [word(), { b: Array.from({ length: 9 }, word).join(' ') }], [word()]: word() },
      { lineWidth: 20 },
    )
  return chance(0.05) ? dumped() : (chance(0.1) ? '---\n' : '') + block(chance(0.1) ? ' ' : '', below(3))
}

function mutate(text, { below, pick, chance }) {
  const at = below(text.length + 1)
  if (chance(0.1)) return text.slice(0, at)
  return text.slice(0, at) + (chance(0.75) ? pick(NOISE) : '') + text.slice(at + below(2))
}

const spell = (value) =>
  JSON.stringify(value, (_key, item) => (typeof item === 'number' ? [Object.is(item, -0), `${item}`] : item))

/** Throws if the fast reader differs from js-yaml in a value, a key's order, a warning or an error. Says if it took the text. */
export function compare(text, depth = DEFAULT_LIMITS.depth) {
  const fast = readPlainYaml(text, depth - 1)
  if (fast === undefined) return false
  const warnings = []
  let reference
  try {
    reference = spell(parseAnyYaml(text, { ...DEFAULT_LIMITS, depth, aliasChars: 1 }, warnings))
  } catch (thrown) {
    reference = thrown.message
  }
  if (spell(fast) === reference && warnings.length === 0) return true
  throw new Error(
    `${JSON.stringify(text)}\n  fast: ${spell(fast)}\n  js-yaml: ${reference} ${JSON.stringify(warnings)}`,
  )
}

/** Gives how many of the cases the fast reader took. */
export function compareGenerated(count) {
  let taken = 0
  for (let seed = 0; seed < count; seed++) {
    const random = seeded(seed)
    let text = generate(random)
    for (let left = random.below(3); left > 0; left--) text = mutate(text, random)
    taken += compare(text, random.chance(0.1) ? 1 + random.below(4) : undefined)
  }
  return taken
}

if (process.argv[1] === import.meta.filename) {
  const [count, ...folders] = process.argv.slice(2)
  console.log(`${compareGenerated(Number(count))} of ${count} generated texts were taken, and none differed.`)
  for (const folder of folders) {
    const files = fs
      .readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((one) => one.isFile() && /\.(?:ya?ml|mdx?)$/.test(one.name))
    const texts = files.flatMap(({ parentPath, name }) => {
      const text = fs.readFileSync(`${parentPath}/${name}`, 'utf8').replaceAll('\r\n', '\n')
      return /\.ya?ml$/.test(name) ? text : (/^---\n([^]*?\n)---\n/.exec(text)?.[1] ?? [])
    })
    console.log(
      `${folder}: ${texts.filter((text) => compare(text)).length} of ${texts.length} were taken, and none differed.`,
    )
  }
}
