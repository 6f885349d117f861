// Random values, written in random styles. Marks in the text say where each value lies.

const WORDS = ['tea', 'fig tree', 'café', '茶', 'x1', 'Oslo']
const TRICKY = [
  'true',
  '0b11',
  '12',
  'a: b',
  '#x',
  '---',
  '',
  "it's",
  'say "hi"',
  'one\ntwo',
  'end\n',
  ' pad ',
  'a, b',
  '[x]',
  'a;b',
  'back\\slash',
  'null',
  '2024-01-01',
  'tab\there',
  '// no',
  '+++',
  '😀',
]

export const MARKS = /\ue000(\d+)\ue001|\ue002/g

export function randomValues({ below, pick, chance }, { hasNull, isTable }) {
  const text = (isTricky) => (isTricky && chance(0.6) ? pick(TRICKY) : pick(WORDS))
  const scalar = (isTricky) =>
    chance(0.6)
      ? text(isTricky)
      : pick([below(1000), below(100) + 0.5, -below(9) - 1, chance(0.5), hasNull ? null : 0])
  const list = (count, make) => Array.from({ length: count }, make)
  const map = (depth, isTricky) =>
    Object.fromEntries(
      list(1 + below(4), () => [
        chance(0.9) || !isTricky ? `k${below(30)}` : text(true),
        value(depth - 1, isTricky),
      ]),
    )
  function value(depth, isTricky) {
    if (depth <= 0 || chance(0.5)) return scalar(isTricky)
    if (chance(0.5)) return map(depth, isTricky)
    const hasMaps = chance(0.4)
    return list(below(4), () => (hasMaps ? map(depth - 1, isTricky) : value(depth - 1, isTricky)))
  }
  const row = (isTricky) => ({
    name: `${pick(WORDS)}`,
    note: text(isTricky).replace(/^[-+]{3}$/, '-'),
    n: `${below(99)}`,
  })
  return isTable
    ? { root: () => list(2 + below(5), () => row(false)), item: () => row(true), value: () => row(true).note }
    : { root: () => map(4, chance(0.5)), item: () => value(2, true), value: () => value(2, true) }
}

const isScalar = (value) => typeof value !== 'object' || value === null
const entriesOf = (value) => (Array.isArray(value) ? [...value.entries()] : Object.entries(value))

/** `mark(keys, text)` wraps a value's text. */
function flow(
  random,
  mark,
  { colon, comment, unit, trailingComma, scalar, key = JSON.stringify, mapsSpread = true },
) {
  return function print(value, keys, indent = '') {
    if (isScalar(value)) return mark(keys, scalar(value))
    const isList = Array.isArray(value)
    const isSpread =
      unit && indent !== null && (isList || mapsSpread) && entriesOf(value).length > 0 && random.chance(0.7)
    const items = entriesOf(value).map(
      ([name, item]) =>
        (isList ? '' : key(name) + colon) + print(item, [...keys, name], isSpread ? indent + unit : null),
    )
    const note = (before) =>
      comment && random.chance(0.3) ? `${before}${comment} c${random.below(1e6)}` : ''
    const inside = isSpread
      ? `${items.map((item, i) => `${note(`\n${indent}${unit}`)}\n${indent}${unit}${item}${i < items.length - 1 || trailingComma ? ',' : ''}${note(' ')}`).join('')}\n${indent}`
      : items.join(colon.endsWith(' ') ? ', ' : ',')
    return mark(keys, isList ? `[${inside}]` : `{${inside}}`)
  }
}

const json = (random, mark, style) =>
  flow(random, mark, {
    colon: random.pick([':', ': ']),
    unit: random.pick(['', '  ', '\t']),
    scalar: (value) => (typeof value === 'number' && value % 1 ? `${value}0` : JSON.stringify(value)),
    ...style,
  })

function yaml(random, mark, data) {
  const { pick, chance, below } = random
  const unit = pick(['  ', '    '])
  const scalar = (value) =>
    WORDS.includes(value) ? pick([value, value, `'${value}'`, `"${value}"`]) : JSON.stringify(value)
  const key = (name) => (/^k\d/.test(name) ? name : JSON.stringify(name))
  const inline = flow(random, mark, { colon: ': ', scalar, key })
  const note = () => (chance(0.25) ? ` # c${below(1e6)}` : '')
  function block(value, keys, indent, isCompact) {
    const lines = entriesOf(value).map(([name, item], i) => {
      const isItem = Array.isArray(value)
      const above = i > 0 ? pick(['', '', '', '\n', `${indent}# c${below(1e6)}\n`]) : ''
      const head = above + (i === 0 && isCompact ? '' : indent) + (isItem ? '-' : `${key(name)}:`)
      const at = [...keys, name]
      if (WORDS.includes(item) && chance(0.1))
        return `${head} ${mark(at, `${pick(['|-', '>-'])}${note()}\n${indent}  ${item}`)}`
      if (isScalar(item) || entriesOf(item).length === 0 || chance(0.25))
        return `${head} ${inline(item, at)}${note()}`
      if (isItem && chance(0.8)) return `${head} ${block(item, at, `${indent}  `, true)}`
      return `${head}${note()}\n${block(item, at, !isItem && Array.isArray(item) && chance(0.4) ? indent : indent + unit)}`
    })
    return mark(keys, lines.join('\n'))
  }
  return `${block(data, [], '')}\n`
}

function toml(random, mark, data) {
  const key = (name) => (/^k\d/.test(name) ? name : JSON.stringify(name))
  const inline = flow(random, mark, {
    colon: ' = ',
    comment: '#',
    unit: '  ',
    mapsSpread: false,
    trailingComma: random.chance(0.5),
    key,
    scalar: (value) => (WORDS.includes(value) && random.chance(0.3) ? `'${value}'` : JSON.stringify(value)),
  })
  function table(value, keys) {
    let [pairs, tables] = ['', '']
    for (const [name, item] of Object.entries(value)) {
      const at = [...keys, name]
      const header = at
        .filter((one) => typeof one === 'string')
        .map(key)
        .join('.')
      const isMap = (one) => !isScalar(one) && !Array.isArray(one)
      if (isMap(item) && random.chance(0.5)) tables += `\n[${header}]\n${table(item, at)}`
      else if (isMap(item) && random.chance(0.4))
        for (const [inner, one] of Object.entries(item))
          pairs += `${key(name)}.${key(inner)} = ${inline(one, [...at, inner])}\n`
      else if (Array.isArray(item) && item.length > 0 && item.every(isMap) && random.chance(0.7))
        tables += item.map((one, i) => `\n[[${header}]]\n${table(one, [...at, i])}`).join('')
      else
        pairs += `${key(name)} = ${inline(item, at)}${random.chance(0.3) ? ` # c${random.below(1e6)}` : ''}\n`
    }
    return pairs + tables
  }
  return table(data, [])
}

const tableOf = (delimiters) => (random, mark, data) => {
  const [delimiter, quotes, title] = [
    random.pick(delimiters),
    random.pick([0, 0.3, 1]),
    random.pick(['', 'Stock\n\n']),
  ]
  const cell = (text) => (random.chance(quotes) ? `"${text}"` : text)
  const rows = data.map((row, i) =>
    mark(
      [i],
      Object.entries(row)
        .map(([name, text]) => mark([i, name], cell(text)))
        .join(delimiter),
    ),
  )
  return `${title}${Object.keys(data[0]).map(cell).join(delimiter)}\n${mark([], rows.join('\n'))}\n`
}

export const FORMATS = {
  yml: { hasNull: true, print: yaml },
  json: { hasNull: true, print: (random, mark, data) => `${json(random, mark)(data, [])}\n` },
  jsonc: {
    hasNull: true,
    print: (random, mark, data) =>
      `// top\n${json(random, mark, { comment: '//', trailingComma: random.chance(0.5) })(data, [])}\n`,
  },
  json5: {
    hasNull: true,
    print: (random, mark, data) =>
      json(random, mark, { comment: '//', key: (name) => (/^k\d/.test(name) ? name : JSON.stringify(name)) })(
        data,
        [],
      ),
  },
  jsonl: {
    hasNull: true,
    isList: true,
    print: (random, mark, data) =>
      `${mark([], data.map((one, i) => json(random, mark, { unit: '' })(one, [i])).join('\n'))}\n`,
  },
  toml: { print: toml },
  csv: { isTable: true, print: tableOf([',', ';']) },
  tsv: { isTable: true, print: tableOf(['\t']) },
  md: {
    print: (random, mark, data) =>
      `${random.pick([() => `---\n${yaml(random, mark, data)}---`, () => `+++\n${toml(random, mark, data)}+++`, () => `---json\n${json(random, mark)(data, [])}\n---`])()}\n\n# Text\n`,
  },
}
