import { load, selectNode } from 'contexter-store'
import { expect, test } from 'vitest'
import { folder, many, parsed } from '../support/folders.js'
import { encoded, expectError, latin, readingOf, utf16 } from '../support/formats.js'
import { seeded } from '../support/random.js'

const PROSE = {
  'windows-1252':
    'Le matin, nous avons quitté le village à pied pour suivre la rivière. L’eau était très fraîche, et les enfants ont déjeuné près du vieux pont avant de rentrer à la maison.',
  macintosh:
    'It’s a naïve idea, she said, but the café by the station would do for a start. “We’ll meet there at noon,” he wrote, and added his résumé to the letter that he didn’t send.',
  'windows-1250':
    'Ráno jsme vyšli z vesnice a šli jsme podél řeky až ke starému mostu. Voda byla velmi studená, a proto si děti hrály na břehu, než jsme se všichni vrátili domů na večeři.',
  'iso-8859-2':
    'Rano wyszliśmy ze wsi i poszliśmy wzdłuż rzeki aż do starego mostu. Woda była bardzo zimna, więc dzieci bawiły się na brzegu, zanim wszyscy wrócili do domu na kolację z rodziną.',
  'windows-1254':
    'Sabah köyden çıktık ve nehir boyunca eski köprüye kadar yürüdük. Su çok soğuktu, bu yüzden çocuklar kıyıda oynadı ve akşam yemeği için hep birlikte eve döndük, ışıklar yanıyordu.',
  'windows-1257':
    'Ryte išėjome iš kaimo ir ėjome palei upę iki senojo tilto. Vanduo buvo labai šaltas, todėl vaikai žaidė ant kranto, kol visi grįžome namo vakarienės su savo draugų šeimomis.',
  'windows-1251':
    'Утром мы вышли из деревни и пошли вдоль реки до старого моста. Вода была очень холодной, поэтому дети играли на берегу, пока мы все не вернулись домой к ужину.',
  'koi8-r':
    'Утром мы вышли из деревни и пошли вдоль реки до старого моста. Вода была очень холодной, поэтому дети играли на берегу, пока мы все не вернулись домой к ужину.',
  'windows-1253':
    'Το πρωί φύγαμε από το χωριό και περπατήσαμε δίπλα στο ποτάμι μέχρι την παλιά γέφυρα. Το νερό ήταν πολύ κρύο και τα παιδιά έπαιζαν στην όχθη μέχρι το βράδυ.',
  'windows-1255':
    'בבוקר יצאנו מהכפר והלכנו לאורך הנהר עד הגשר הישן. המים היו קרים מאוד, ולכן הילדים שיחקו על הגדה עד שכולנו חזרנו הביתה לארוחת הערב של המשפחה.',
  'windows-1256':
    'في الصباح خرجنا من القرية ومشينا على طول النهر حتى الجسر القديم. كان الماء باردا جدا، لذلك لعب الأطفال على الضفة حتى عدنا إلى البيت في المساء.',
  shift_jis:
    '朝、私たちは村を出て、川に沿って古い橋まで歩きました。水がとても冷たかったので、子どもたちは夕方まで岸で遊んでいました。名古屋に帰ったのは夜でした。',
  'euc-jp':
    '朝、私たちは村を出て、川に沿って古い橋まで歩きました。水がとても冷たかったので、子どもたちは夕方まで岸で遊んでいました。名古屋に帰ったのは夜でした。',
  gbk: '早上我们离开了村子，沿着河一直走到那座老桥。因为水很冷，所以孩子们在岸上玩，到了晚上大家才一起回家吃饭。这是我们今年最好的一天。',
  big5: '早上我們離開了村子，沿著河一直走到那座老橋。因為水很冷，所以孩子們在岸上玩，到了晚上大家才一起回家吃飯。這是我們今年最好的一天。',
  'euc-kr':
    '아침에 우리는 마을을 떠나 강을 따라 오래된 다리까지 걸었습니다. 물이 너무 차가워서 아이들은 저녁이 될 때까지 강가에서 놀았고, 우리는 모두 집으로 돌아왔습니다.',
}

test.each(Object.entries(PROSE))('a paragraph in %s is read rightly', async (encoding, text) => {
  const { text: read, warnings } = await readingOf('a.md', encoded(text, encoding))
  expect(read).toBe(text)
  if (encoding !== 'windows-1252') expect(warnings).toEqual([expect.stringContaining('option "encoding"')])
})

test.each([
  ['Dvořák', 'windows-1250'],
  ['Işık', 'windows-1254'],
  ['Šarūnas', 'windows-1257'],
  ['naïve, it’s', 'macintosh'],
  ['да', 'windows-1251'],
  ['名古屋', 'shift_jis'],
])('%s in %s is right with the option, and never wrong in silence without it', async (text, encoding) => {
  const bytes = encoded(`name: ${text}`, encoding)
  for (const option of [encoding, { 'other/**': 'koi8-r', '*.yml': encoding }])
    expect(await readingOf('a.yml', bytes, { encoding: option })).toMatchObject({
      data: { name: text },
      warnings: [],
    })
  const { error, warnings } = await readingOf('a.yml', bytes)
  expect(error?.message ?? warnings[0]).toContain('option "encoding"')
})

test('random short texts in each encoding read back equal, or say that they may not', async () => {
  const random = seeded(3)
  const cases = Object.entries(PROSE).flatMap(([encoding, prose]) => {
    const words = prose.match(/[\u2e80-\ud7ff]{1,3}|[^\s\u2e80-\ud7ff]+/g)
    return Array.from({ length: 120 }, () => [
      Array.from({ length: 1 + random.below(4) }, () => random.pick(words)).join(' '),
      encoding,
    ])
  })
  const state = (await load(folder(many(cases.length, (i) => [`${i}.md`, encoded(...cases[i])])))).getState()
  const isSilentlyWrong = ([text], i) => {
    const { content, error, warnings } = selectNode(state, `${i}.md`)
    // A few bytes may happen to be valid UTF-8, which no reader could tell.
    return content !== text && !error && !warnings && !Buffer.from(content).equals(encoded(...cases[i]))
  }
  expect(cases.filter(isSilentlyWrong)).toEqual([])
})

test.each(['‚Öl‘', '«MAÇÃ»', '5 m³h'])('%s in Windows-1252 is read', async (text) => {
  expect((await readingOf('a.md', encoded(text, 'windows-1252'))).text).toBe(text)
})

test('what every plausible encoding reads alike gets no warning, and Unicode ignores the option', async () => {
  expect(await readingOf('a.md', latin('Köln, café'))).toMatchObject({ text: 'Köln, café', warnings: [] })
  expect((await readingOf('a.md', 'Köln', { encoding: 'windows-1251' })).text).toBe('Köln')
})

test('a wrong label, and bytes that the named encoding lacks, are errors', async () => {
  await expect(load(folder(), { encoding: 'windows-9' })).rejects.toThrow('option "encoding"')
  await expectError(
    'a.md',
    latin('\x82'),
    { code: 'ENCODING', message: expect.stringContaining('shift_jis') },
    { encoding: 'shift_jis' },
  )
})

test.each([Buffer.from('a: 1\nb: x\0y\nc: 3\n'), utf16('\uFEFFa: 1\nb: x\0y\n')])(
  'one NUL is named, with its line',
  (bytes) =>
    expectError('a.yml', bytes, { code: 'BINARY', line: 2, message: expect.stringContaining('NUL') }),
)

test.each(['csv', 'json', 'yml', 'toml', 'md', 'png', 'svg'])(
  'a Git LFS pointer as a .%s is an error',
  (ext) =>
    expectError(
      `a.${ext}`,
      `version https://git-lfs.github.com/spec/v1\noid sha256:${'4'.repeat(64)}\nsize 12345\n`,
      { message: expect.stringContaining('Git LFS') },
    ),
)

test.each([
  ['a.csv', 'a,b\r\n1,2\r\n\x1a', [{ a: '1', b: '2' }]],
  ['a.json', '[1]\r\n\x1a\r\n', [1]],
  ['a.yml', 'a: b\x1a', { a: 'b' }],
])('a last Ctrl-Z in %s is dropped', async (name, text, data) =>
  expect((await parsed(name, text)).data).toEqual(data),
)
