import { describe, expect, test } from 'vitest'
import { editOnce, EDITORS } from '../support/edits.js'
import { FORMATS } from './randomFiles.js'
import { runMigrations } from './runMigrations.js'

const at = (data, keys) =>
  keys
    .split('.')
    .slice(0, -1)
    .reduce((one, key) => (one[key] ??= {}) && one[key], data)
const last = (keys) => keys.split('.').at(-1)
const set =
  (keys, value) =>
  ({ data }) =>
    void (at(data, keys)[last(keys)] = value)
const copy =
  (from, to) =>
  ({ data }) =>
    set(to, at(data, from)[last(from)])({ data })
const move =
  (from, to) =>
  ({ data }) => (copy(from, to)({ data }), void delete at(data, from)[last(from)])
const all =
  (...recipes) =>
  (file) =>
    recipes.forEach((recipe) => recipe(file))
const shift = ({ data }) => void data.shift()
const DATE = new Date('2024-05-06T07:08:09Z')

const IMAGE =
  '# The image\nimage: # pinned\n  # Where from\n  repo: nginx # official\n\n  # Loose\n\n  tag: "1.0"\n'
const CHART = `name: web\n${IMAGE}port: 80\n`
const nested = (text) => text.replace(/^(?=.)/gm, '  ')

const CASES = [
  ['a.yml', 'kind: A # a\n---\nkind: B\n', ({ data }) => void data.pop(), 'kind: A # a\n', ['DOCUMENTS']],
  ['a.yml', 'kind: A\n---\n# b\nkind: B\n', shift, '# b\nkind: B\n', ['DOCUMENTS']],
  ['a.yml', 'kind: A # a\n---\nkind: B\n', ({ data }) => ({ data: data[0] }), 'kind: A # a\n'],
  ['a.yml', 'arn: !GetAtt B.Arn\no:\n  x: 1\n', move('arn', 'o.arn'), 'o:\n  x: 1\n  arn: !GetAtt B.Arn\n'],
  ['a.yml', 'arn: !GetAtt B.Arn\n', copy('arn', 'b'), 'arn: !GetAtt B.Arn\nb: !GetAtt B.Arn\n'],
  ['a.yml', 'a: !Ref x\nl: [1]\n', ({ data }) => void data.l.push(data.a), 'a: !Ref x\nl: [1, !Ref x]\n'],
  ['a.yml', 'a: !If\n  - x # c\n', copy('a', 'o.b'), 'a: !If\n  - x # c\no:\n  b: !If\n    - x # c\n'],
  ['a.yml', 'a: !Ref x\n', copy('a.!Ref', 'b'), 'a: !Ref x\nb: x\n'],
  ['a.yml', 'a: !Ref x\n', set('b', { '!Ref': 'y' }), 'a: !Ref x\nb: !Ref "y"\n'],
  ...['no', '"no"', '"2024-01-01"', '2024-01-01', '0644', '1.0', '~', "'x'", '12345678901234567890'].flatMap(
    (text) => [
      ['a.yml', `a: ${text} # c\no:\n  x: 1\n`, move('a', 'o.b'), `o:\n  x: 1\n  b: ${text} # c\n`],
      ['a.yml', `a: ${text} # c\n`, copy('a', 'b'), `a: ${text} # c\nb: ${text}\n`],
      ['a.yml', `a: ${text}\nb: 5 # c\n`, copy('a', 'b'), `a: ${text}\nb: ${text} # c\n`],
      ['a.yml', `a: {x: ${text}}\n`, copy('a.x', 'b'), `a: {x: ${text}}\nb: ${text}\n`],
    ],
  ),
  ['a.yml', 'a: no\nb: "no"\n', all(copy('b', 'c')), 'a: no\nb: "no"\nc: "no"\n'],
  ['a.yml', 'a: no\n', ({ data }) => ({ data: { ...data, lang: 'no' } }), 'a: no\nlang: "no"\n'],
  ...['1.0', '2020-01-01', '"2020-01-01"', '1979-05-27 07:32:00Z', '0o644', '1_000'].flatMap((text) => [
    ['a.toml', `a = ${text} # c\n\n[o]\nx = 5\n`, move('a', 'o.b'), `[o]\nx = 5\nb = ${text} # c\n`],
    ['a.toml', `a = ${text}\n`, copy('a', 'b'), `a = ${text}\nb = ${text}\n`],
  ]),
  ['a.toml', 'a = { b.c = 2020-01-01 }\n', set('a.d', 1), 'a = { b = { c = 2020-01-01 }, d = 1 }\n'],
  [
    'a.json',
    '{"a":12345678901234567890}',
    copy('a', 'b'),
    '{"a":12345678901234567890,"b":12345678901234567890}',
  ],
  ['a.yml', 'published: yes\n', set('published', 'no'), 'published: no\n'],
  [
    'a.yml',
    'a: x\n',
    all(set('b', 1e-7), set('c', '2024-02-30'), set('d', '2024-02-03')),
    'a: x\nb: 1.0e-7\nc: "2024-02-30"\nd: "2024-02-03"\n',
  ],
  [
    'a.yml',
    'a: 2024-01-01\nb: 2024-01-01\n',
    all(set('a', '2024-02-30'), set('b', '2024-02-29')),
    'a: "2024-02-30"\nb: 2024-02-29\n',
  ],
  [
    'a.yml',
    CHART,
    all(move('image', 'box'), set('box.tag', '2')),
    CHART.replace('image:', 'box:').replace('1.0', '2'),
  ],
  [
    'a.yml',
    CHART,
    ({ data: { image, ...rest } }) => ({ data: { ...rest, box: { ...image, tag: '2' } } }),
    CHART.replace('image:', 'box:').replace('1.0', '2'),
  ],
  ['a.yml', CHART, move('image', 'app.image'), `name: web\napp:\n${nested(IMAGE)}port: 80\n`],
  ['a.yml', CHART, ({ data }) => ({ data: { app: data } }), `app:\n${nested(CHART)}`],
  ['a.yml', `# Top\n\napp:\n${nested(CHART)}`, ({ data }) => ({ data: data.app }), `# Top\n\n${CHART}`],
  [
    'a.yml',
    'a:\n  s: |\n    one\n      # two\nb: 1\n',
    move('a.s', 's'),
    'a: {}\nb: 1\ns: |\n  one\n    # two\n',
  ],
  [
    'a.yml',
    'l:\n- a: 1 # c\n  b: 2\n- 3\n',
    ({ data }) => void (data.m = data.l.shift()),
    'l:\n- 3\nm:\n  a: 1 # c\n  b: 2\n',
  ],
  [
    'a.toml',
    '# About t\n[t] # c\n# About a\na = 1.0 # one\n\n# Loose\n\nb = 2\n',
    all(move('t', 'x.t'), set('x.t.b', 3)),
    '# About t\n[x.t] # c\n# About a\na = 1.0 # one\n\n# Loose\n\nb = 3\n',
  ],
  [
    'a.jsonc',
    '{\n  // A\n  "a": {\n    "n": 1.0 // one\n  }, // a\n  "b": 2\n}',
    move('a', 'x.a'),
    '{\n  "x": {\n    // A\n    "a": {\n      "n": 1.0 // one\n    } // a\n  },\n  "b": 2\n}',
  ],
  ['a.yml', '# Licence\n\n- a\n- b\n', shift, '# Licence\n\n- b\n'],
  ['a.yml', '# Licence\n\n# A\n- a\n', shift, '# Licence\n\n[]\n'],
  ['a.yml', '# Licence\n\na: 1\n---\nb: 1\n---\nc: 1\n', shift, '# Licence\n\nb: 1\n---\nc: 1\n'],
  ['a.jsonc', '[\n  // Licence\n\n  1,\n  2\n]', shift, '[\n  // Licence\n\n  2\n]'],
  [
    'a.toml',
    '# Licence\n\n[[t]]\na = 1\n\n[[t]]\na = 2\n',
    ({ data }) => void data.t.shift(),
    '# Licence\n\n[[t]]\na = 2\n',
  ],
  [
    'a.yml',
    'min: 0 # lower\nmax: 0 # upper\n',
    all(move('min', 'lo'), move('max', 'hi')),
    'lo: 0 # lower\nhi: 0 # upper\n',
  ],
  [
    'a.yml',
    'min: 0 # lower\nmax: 0 # upper\n',
    all(move('max', 'hi'), move('min', 'lo')),
    'lo: 0 # lower\nhi: 0 # upper\n',
  ],
  [
    'a.yml',
    'min: 0 # lower\nmax: 0 # upper\n',
    () => ({ data: { lo: 0, hi: 0 } }),
    'lo: 0 # lower\nhi: 0 # upper\n',
  ],
  ['a.yml', '- {a: 1} # one\n- {a: 1} # two\n', shift, '- {a: 1} # two\n'],
  [
    'a.yml',
    'v: &v 1\nw: *v\nl: [*v]\n',
    all(set('v', 2), set('w', 2), set('l.0', 2)),
    'v: &v 2\nw: *v\nl: [*v]\n',
  ],
  [
    'a.yml',
    'b: &b\n  v: 1\nw:\n  <<: *b\n',
    all(set('b.v', 2), set('w.v', 2)),
    'b: &b\n  v: 2\nw:\n  <<: *b\n',
  ],
  ['a.yml', 'b: &b\n  v: 1\nw: *b\n', move('b', 'x.b'), 'x:\n  b: &b\n    v: 1\nw: *b\n'],
  ['a.yml', 'b: &b\n  v: &v 1\n', copy('b', 'c'), 'b: &b\n  v: &v 1\nc:\n  v: 1\n'],
  [
    'a.yml',
    'b: &b\n  on: no\n  v: 1\nw: *b\n',
    set('w.v', 2),
    'b: &b\n  on: no\n  v: 1\nw:\n  on: no\n  v: 2\n',
  ],
  ['a.yml', 'a: 1\n', set('a', DATE), 'a: 2024-05-06T07:08:09.000Z\n'],
  ['a.toml', 'a = 1\n', set('a', DATE), 'a = 2024-05-06T07:08:09.000Z\n'],
  ['a.json', '{"a":1}', set('a', DATE), '{"a":"2024-05-06T07:08:09.000Z"}'],
  ['a.csv', 'a,b\nx,y\n', set('0.a', DATE), 'a,b\n2024-05-06T07:08:09.000Z,y\n'],
]

describe.each(EDITORS)('%s', (_name, reach) => {
  test.each(CASES.map(([name, text, recipe, expected, codes = []]) => [name, text, recipe, expected, codes]))(
    '%s with %j',
    async (name, text, recipe, expected, codes) => {
      const result = await editOnce(reach, name, text, recipe)
      expect(result.text).toEqual(expected)
      expect(result.warnings.map(({ code }) => code)).toEqual(codes)
    },
  )

  test('a comment that cannot stay is quoted in a warning', async () =>
    expect(await editOnce(reach, 'a.yml', 'a:\n  x: 1 # mind me\nl: [1]\n', move('a.x', 'l.1'))).toEqual({
      text: 'a: {}\nl: [1, 1]\n',
      warnings: [{ path: '/a.yml', code: 'COMMENT', message: expect.stringContaining('# mind me') }],
    }))
})

test.each(Object.keys(FORMATS).filter((ext) => !FORMATS[ext].isTable))(
  'random migrations of %s files lose no comment and change no type, and are seldom refused',
  async (ext) => {
    const { cases, refusals } = await runMigrations(ext, 1, 200)
    expect(refusals / cases).toBeLessThan(0.01)
  },
)
