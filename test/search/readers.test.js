// What readers type, in the live index and in the static one.
import { load } from 'contexter-store'
import { build } from 'vite'
import { beforeAll, describe, expect, test } from 'vitest'
import { project } from '../support/folders.js'
import { filesIn, settings } from '../support/vite.js'

const PAGES = {
  'r1.md': '# Release 3.1.2',
  'r2.md': '# Release 3.2.1',
  'r3.md': '# Release 1.2.3',
  'k1.md': '# Knots\n\nA short text.',
  'k2.md': '# Knots for sailing\n\n## Knots\n\nKnots, knots and more knots.',
  'mooring.md': '# Tying up\n\nUse two lines.',
  'd1.md': '# Flags\n\nUse dry-run here.',
  'd2.md': '# Run\n\n## Dry dock',
  'p1.md': '# Order\n\nThe flat calm came first.',
  'p2.md': '# Flat\n\n## Calm sea',
  't1.md': '# Hooks\n\n`useTideTable()`',
  't2.md': '# Charts\n\nThe tide is in the table.',
  'n1.md': '# dropKedge\n\nA function.',
  'n2.md': '# Hints\n\n## Drop kedge\n\nDrop kedge, and drop kedge again.',
  'oars.md': '---\ntitle: Oars\n---\nThey come in pairs.\n\n## Spare oars\n\nOars break.',
  'w.md': 'Everybody aboard should learn to tie a proper bowline.',
  'h.md': 'The Harbour&shy;master',
  'c1.md': 'In C it is so',
  'c2.md': 'In C# it is so',
  'c3.md': 'In C++ it is so',
  'f1.md': 'Since F#8 it is so',
  'ko.md': '항구에서 배를 탑니다',
  'ja.md': 'サイドバーにロゴを追加する',
  'q1.md': '# Long\n\nHow do I say it: poll.',
  'q2.md': '# Polling\n\nAuthentication comes first.',
  'he.md': 'שָׁלוֹם',
  'ar.md': 'مَرْحَبًا',
  'fa.md': 'کشتی',
  'fa2.md': 'می\u200cخواهم',
  'e1.md': '# Boats at night\n\nShe anchored two boats, and stopped.',
  'e2.md': `# Manual\n\n${'Filler. '.repeat(100)}\n\n## Far down\n\nOn anchoring.`,
  'ru.md': 'Лодки стоят в гавани',
  'de.md': 'Die Schiffe liegen im Hafen',
  's.md': '# Sails\n\n## First\n\nA main halyard, a sheet and a reef.\n\n## Second\n\nPull the main sheet.',
}
const CASES = [
  ['1.2.3', ['r3'], ['1.2.3']],
  ['v1.2.3', ['r3'], ['1.2.3']],
  ['knots', ['k1', 'k2'], ['Knots']],
  ['mooring', ['mooring'], ['mooring']],
  ['dry-run', ['d1', 'd2'], ['dry', 'run']],
  ['flat calm', ['p1', 'p2'], ['flat', 'calm']],
  ['tide table', ['t2', 't1'], ['tide', 'table']],
  ['TideTable', ['t2', 't1'], ['tide', 'table']],
  ['use tide', ['t1'], ['useTide']],
  ['drop kedge', ['n1', 'n2'], ['dropKedge']],
  ['harbourmaster', ['h'], ['Harbour\xadmaster']],
  ['C++', ['c3'], ['C++']],
  ['C#', ['c2'], ['C#']],
  ['F#', ['f1'], ['F#']],
  ['항구 배를', ['ko'], ['항구에서', '배를']],
  ['항구를', ['ko'], ['항구에서']],
  ['שלום', ['he'], ['שָׁלוֹם']],
  ['مرحبا', ['ar'], ['مَرْحَبًا']],
  ['كشتي', ['fa'], ['کشتی']],
  ['میخواهم', ['fa2'], ['می\u200cخواهم']],
  ['anchoring', ['e2', 'e1'], ['anchoring']],
  ['how do I anchor', ['e2', 'e1'], ['anchoring']],
  ['how do I poll', ['q1', 'q2'], ['How', 'do', 'I', 'poll']],
  ['authenticate', ['q2'], ['Authentication']],
  ['ロゴの追加', ['ja'], ['ロゴ', '追加']],
  ['ｻｲﾄﾞﾊﾞｰ', ['ja'], ['サイドバー']],
  ['stopping', ['e1'], ['stopped']],
  ['лодка гавань', ['ru'], ['Лодки', 'гавани']],
  ['Schiffen Häfen', ['de'], ['Schiffe', 'Hafen']],
]

async function buildFor(pages) {
  const root = project({
    ...Object.fromEntries(Object.entries(pages).map(([name, text]) => [`content/${name}`, text])),
    'main.js': "export { store } from 'virtual:contexter-store'",
  })
  await build({ ...settings(root, { search: true }), build: { ssr: 'main.js' } })
  return root
}

describe('pages in many languages', () => {
  let [live, built] = []
  beforeAll(async () => {
    const root = await buildFor(PAGES)
    live = await load(`${root}/content`, { search: true })
    built = (await import(`${root}/dist/main.js`)).store
  })

  test.each(CASES)('%s finds %j', async (query, names) => {
    expect((await live.search(query)).map(({ path }) => path.slice(1, -3))).toEqual(names)
  })

  test.each(CASES)('%s is marked in its first hit', async (query, _names, words) => {
    const [{ excerpt, matches }] = await live.search(query)
    expect(matches.map((range) => excerpt.slice(...range))).toEqual(words)
  })

  test.each(CASES)('%s has the same hits in a build', async (query) => {
    expect(await built.search(query)).toEqual(await live.search(query))
  })

  test('C finds its own page first', async () => {
    expect((await live.search('C'))[0].path).toBe('/c1.md')
  })

  test('a page that is found by its title opens at its top', async () => {
    expect((await live.search('oars'))[0]).not.toHaveProperty('anchor')
  })

  test('an excerpt does not start inside the first word', async () => {
    expect((await live.search('bowline'))[0].excerpt).toBe(PAGES['w.md'])
  })

  test('a hit opens at the section in which the words stand together', async () => {
    expect((await live.search('main sheet'))[0].anchor).toBe('second')
  })
})

test("a build has a language's rules only if it has that language", async () => {
  const hasRussian = async (text) =>
    JSON.stringify(filesIn(`${await buildFor({ 'a.md': text })}/dist`)).includes('Cyrillic')
  expect(await hasRussian('Boats')).toBe(false)
  expect(await hasRussian('Лодки')).toBe(true)
})
