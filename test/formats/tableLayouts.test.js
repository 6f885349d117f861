import { load, selectContext, selectNode } from 'contexter-store'
import { csv } from 'contexter-store/plugins'
import { expect, test } from 'vitest'
import { folder, many, parsed } from '../support/folders.js'
import { expectError, readingOf } from '../support/formats.js'
import { seeded } from '../support/random.js'

const rows = (header, ...lines) =>
  lines.map((line) => Object.fromEntries(line.split('~').map((cell, i) => [header.split('~')[i], cell])))
const STOCK = rows('item~qty', 'fig~3')
const BANK = rows('Date~Text~Payee~Sum', '02.05.2024~Card~Shop~-3,20')

test.each([
  ['a.csv', 'Stock, May 2024\n\nitem,qty\nfig,3', STOCK],
  ['a.csv', ',\n,Stock\nitem,qty\nfig,3', STOCK],
  ['a.csv', '# From: depot, 2024\nitem,qty\nfig,3', STOCK],
  ['a.csv', '# From: depot, 2024\nname,city\nAda,Rome', rows('name~city', 'Ada~Rome')],
  ['a.csv', 'name,city\n\nAda,Rome\nBo,Oslo', rows('name~city', 'Ada~Rome', 'Bo~Oslo')],
  ['a.csv', 'name, city\nAda,Rome\nBo,Oslo', rows('name~city', 'Ada~Rome', 'Bo~Oslo')],
  ['a.csv', '# of items,name\n3,fig', rows('# of items~name', '3~fig')],
  ['a.csv', 'Account;12;;\nPeriod;May;;\n;;;\nDate;Text;Payee;Sum\n02.05.2024;Card;Shop;-3,20', BANK],
  ['a.csv', 'Account;12\nPeriod;May\n\nDate;Text;Payee;Sum\n02.05.2024;Card;Shop;-3,20', BANK],
  ['a.csv', 'id,codes (a;b)\n1,x;y\n2,p;q', rows('id~codes (a;b)', '1~x;y', '2~p;q')],
  ['a.csv', '"a", "b"\n"1", "x, y"', rows('a~b', '1~x, y')],
  ['a.csv', 'a;b;c\n1;2\n3;4', rows('a~b', '1~2', '3~4')],
  ['a.csv', 'size,1,2\nS,4,5', [{ size: 'S', 1: '4', 2: '5' }]],
  ['a.csv', 'shop,2024-01-01\nA,4', rows('shop~2024-01-01', 'A~4')],
  ['a.tsv', 'a\tb\n"Big" sale\t1\n"two\nlines"\t2', rows('a~b', '"Big" sale~1', 'two\nlines~2')],
])('%s: %j is clear', async (name, text, data) => {
  expect(await readingOf(name, text)).toMatchObject({ data, warnings: [] })
})

test.each([
  [
    'a.csv',
    'kinds\nred|blue\ngreen|grey\npink|teal',
    { delimiter: ',' },
    rows('kinds', 'red|blue', 'green|grey', 'pink|teal'),
  ],
  ['a.csv', 'kinds\nred;blue\ngreen;grey', { delimiter: ',' }, rows('kinds', 'red;blue', 'green;grey')],
  ['a.tsv', 'kinds\nred,blue\ngreen,grey', { headerRow: 1 }, rows('kinds', 'red,blue', 'green,grey')],
  [
    'a.csv',
    'name,,\nAda,red,small\nBo,blue,large',
    { headerRow: 1 },
    rows('name~column_2~column_3', 'Ada~red~small', 'Bo~blue~large'),
  ],
  [
    'a.csv',
    'Who,,,Result\nname,city,joined,score\nAda,Rome,2024,7',
    { headerRow: 2 },
    rows('name~city~joined~score', 'Ada~Rome~2024~7'),
  ],
  [
    'a.csv',
    '1,2\n3,4',
    { headerRow: false },
    [
      ['1', '2'],
      ['3', '4'],
    ],
  ],
  ...['Ada,30\nBo,41', '2024-01-01,Rent,-12.50\n2024-01-02,Pay,20.00'].map((text) => [
    'a.csv',
    text,
    { headerRow: false },
    text.split('\n').map((line) => line.split(',')),
  ]),
])('%s: %j has a warning, which %j settles', async (name, text, options, data) => {
  expect((await readingOf(name, text)).warnings).toEqual([expect.stringMatching(/csv\(\{.*headerRow/)])
  expect(await readingOf(name, text, { plugins: [csv(options)] })).toMatchObject({ data, warnings: [] })
})

test('quotes that would merge whole rows of a TSV are text, with a warning', async () => {
  expect(await readingOf('a.tsv', 'id\tsize\n1\t"Open\n2\tshut\n3\t12"\n')).toMatchObject({
    data: rows('id~size', '1~"Open', '2~shut', '3~12"'),
    warnings: [expect.stringContaining('quote')],
  })
})

test.each([
  ['firm\nAsh\nElm\nOak\nFir,Ltd\nYew\nBay,Inc', 5, /Row 5 has 2 cells/],
  ['"x","y"\n"r1",1,2\n"r2",3,4', 2, /needs quotes.*as R writes/],
  ['item,price\ntea,1,50', 2, /needs quotes.*as R writes/],
  ['name,city\nr1,Ada,Rome\nr2,Bo,Oslo', 2, /as R writes/],
  ['```csv\na,b\n1,2\n```', 1, /code fence/],
])('%j is an error', (text, line, message) =>
  expectError('a.csv', text, { line, message: expect.stringMatching(message) }),
)

test('options apply per folder, through check', async () => {
  const plugins = [{ ...csv({ delimiter: ':', headerRow: false }), check: ({ dir }) => dir === '/raw' }]
  const { datafiles } = selectContext(
    (await load(folder({ 'a.csv': 'a:b\nc:d', 'raw/a.csv': 'a:b' }), { plugins })).getState(),
  )
  expect(datafiles.map((file) => file.data)).toEqual([[{ 'a:b': 'c:d' }], [['a', 'b']]])
  expect(() => csv({ headerRow: 0 })).toThrow('csv.headerRow')
})

test('random tables read back equal, or say that they may not; a plain one never has a warning', async () => {
  const { pick, below, chance } = seeded(5)
  const WORDS = ['fig', 'Ada', 'red', 'Rome', 'sea salt', 'x']
  const KINDS = [
    () => pick(WORDS),
    () => `${below(500)}`,
    () => `${below(90)}${pick('.,')}${below(10)}`,
    () => `2024-0${1 + below(9)}-1${below(9)}`,
    () =>
      pick([
        '',
        'a, b',
        'a;b',
        'p|q',
        'say "hi"',
        'two\nlines',
        '12"',
        'tab\there',
        'n/a',
        'a@b.c',
        ...WORDS,
      ]),
  ]
  const cases = Array.from({ length: 3000 }, () => {
    const delimiter = pick(',;\t|')
    const names = ['id', 'name', 'Unit price', 'note', 'city', '2021']
      .filter(() => chance(0.6))
      .concat('last', 'end')
      .slice(chance(0.5) ? 0 : -2)
    const kinds = names.map(() => pick(KINDS))
    const body = Array.from({ length: 1 + below(6) }, () => kinds.map((kind) => kind())).filter((cells) =>
      cells.join(''),
    )
    const quotesAll = chance(0.2)
    const line = (cells) =>
      cells
        .map((cell) =>
          quotesAll || /["\n]/.test(cell) || cell.includes(delimiter)
            ? `"${cell.replaceAll('"', '""')}"`
            : cell,
        )
        .join(delimiter)
    const pad = chance(0.5) ? (cells) => line([...cells, ...names.slice(cells.length).map(() => '')]) : line
    const preamble = chance(0.5)
      ? []
      : pick([
          [['Report']],
          [['Report'], ['']],
          [['Stock, May 2024'], ['']],
          [['Account', '12'], ['Period', 'May'], ['']],
          [['# from the depot']],
        ])
    return {
      name: delimiter === '\t' && chance(0.8) ? 'tsv' : 'csv',
      text: [...preamble.map(pad), line(names), ...body.map(line)].join('\n'),
      data: body.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]]))),
      isPlain: preamble.length === 0,
    }
  }).filter(({ data }) => data.length > 0)
  const state = (
    await load(folder(many(cases.length, (i) => [`${i}.${cases[i].name}`, cases[i].text])))
  ).getState()
  const results = cases.map((one, i) => {
    const { data, warnings, error } = selectNode(state, `${i}.${one.name}`)
    return {
      ...one,
      isRight: JSON.stringify(data) === JSON.stringify(one.data),
      isSaid: Boolean(warnings ?? error),
    }
  })
  const textsOf = (test) => results.filter(test).map(({ text }) => text)
  expect(textsOf(({ isRight, isSaid }) => !isRight && !isSaid).slice(0, 9)).toEqual([])
  expect(textsOf(({ isPlain, isSaid }) => isPlain && isSaid).slice(0, 9)).toEqual([])
  expect(textsOf(({ isSaid }) => isSaid).length / results.length).toBeLessThan(0.1)
})

test('labels of column groups above the header are not taken for it in silence', async () => {
  const file = await parsed('a.csv', 'Details,,Values\nname,city,n\nJo,Bonn,1\nAda,Rome,2')
  expect(file.warnings).toMatchObject([{ code: 'TABLE' }])
})
